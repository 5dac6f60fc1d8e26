// One HTML page that needs nothing else. It holds the answers as JSON lines, and its script builds only what
// is on view, so a page with many answers or deep proofs opens at once. The script sets users' text only as
// text.
#include "explain/write/page_parts.hpp"
#include "explain/write/writers.hpp"

namespace maybelog::explain {

void open_page(std::string& out, bool is_whole) {
  out += R"(<!DOCTYPE html>
<html lang="en">
<head>
<meta charset="utf-8">
<meta name="viewport" content="width=device-width, initial-scale=1">
<meta http-equiv="Content-Security-Policy"
      content="default-src 'none'; style-src 'unsafe-inline'; script-src 'unsafe-inline'">
<title>maybelog explanation</title>
<style>)";
  out += page_style;
  out += R"(</style>
</head>
<body>
<nav id="answers" hidden></nav>
<main>
<noscript>This page needs JavaScript.</noscript>
)";
  if (!is_whole)
    out +=
        "<p id=\"stopped\">The run was stopped: parts may be missing, and proofs are only the best "
        "found.</p>\n";
  out += R"(<div id="answer"></div>
</main>
<script id="data" type="application/jsonl">
)";
}

// With no `<` in it, nothing in the data can end its element. JSON has that character only within strings.
void write_page_data(std::string& out, const ExplainedAnswer& explained) {
  std::string line;
  write_json(line, explained);
  for (const char byte : line) {
    if (byte == '<') {
      out += "\\u003c";
    } else {
      out += byte;
    }
  }
}

void close_page(std::string& out) {
  out.append("</script>\n<script>\n'use strict';").append(page_drawing).append(page_script);
  out += "</script>\n</body>\n</html>\n";
}

}  // namespace maybelog::explain
