#include "tables/data_test.hpp"

namespace maybelog::read {
namespace {

class Rdf : public DataTest {
 protected:
  std::string ntriples(std::string_view text) { return table(text, 3, Header::detect, "t.nt"); }
  std::string turtle(std::string_view text) { return table(text, 3, Header::detect, "t.ttl"); }
};

std::string repeated(std::string_view text, std::size_t count) {
  std::string result;
  while (count-- > 0) result += text;
  return result;
}

TEST_F(Rdf, BothSyntaxesGiveTheSameRows) {
  const std::string expected =
      R"(t(<x:a>,<x:p>,<x:é>) t(<x:a>,<x:p>,<x:é>) t(<x:a>,<x:q>,7) t('_:n',<x:q>,'"b"@en') )"
      R"(t('_:n',<x:q>,'c\nd'))";
  const char* lines =
      "<x:a> <x:p> <x:é> .\n"
      "  <x:a>  <x:p> <x:\\u00E9>. # the same\n"
      "\n# nothing\n"
      "<x:a> <x:q> \"7\"^^<http://www.w3.org/2001/XMLSchema#integer> .\n"
      "_:n <x:q> \"b\"@en .\r\n"
      "_:n <x:q> \"c\\nd\" .";
  EXPECT_EQ(ntriples(lines), expected);
  EXPECT_EQ(load("t", 3)->origin(2).line, 5);
  EXPECT_EQ(table(lines, 3, Header::detect, "unnamed"), expected);

  const char* terse = "@prefix : <x:> .\n:a :p :é, <x:é> ;\n  :q 7 .\n_:n :q 'b'@en, '''c\nd''' .\n";
  EXPECT_EQ(turtle(terse), expected);
  EXPECT_EQ(load("t", 3)->origin(2).line, 3);
  EXPECT_EQ(table(terse, 3, Header::detect, "unnamed"), expected);
  EXPECT_EQ(ntriples(""), "");
  EXPECT_EQ(turtle(""), "");
}

TEST_F(Rdf, RelativeIris) {
  EXPECT_EQ(turtle("<a> <b> <c> .\n@base <http://example.org/x/> .\n<a> <../b> <#c> ."),
            "t(<a>,<b>,<c>) t(<http://example.org/x/a>,<http://example.org/b>,<http://example.org/x/#c>)");
}

TEST_F(Rdf, BlankNodesBelongToTheirFile) {
  write("a.nt", "_:n <x:p> _:n .\n");
  write("b.ttl", "_:n <x:p> [] .\n");
  catalog_->add_facts(path_of(""), Header::detect);
  EXPECT_EQ(rows("triple", 3), "triple('_:n',<x:p>,'_:n') triple('_:n#2',<x:p>,'_:b1#2')");
}

TEST_F(Rdf, PredicatesAsRelations) {
  catalog_->add_triples(write("a.nt", "<x:a> <x:p> <x:b> .\n<x:a> <x:q> <x:c> .\n"), Header::detect);
  EXPECT_TRUE(mentions(rows("<x:q>", 2), "(<x:a>,<x:c>)"));
}

TEST_F(Rdf, FaultsHaveTheirLine) {
  for (const std::string line : {"<x:a> <x:p> <x:b>", "<x:a> <x:p> .", "<x:a b> <x:p> <x:c> .",
                                 "<x:a> <x:p> \"open .", "<x:a> <x:p> <x:b> <x:g> .", "<x:a> <x:p> y:b .",
                                 "<x:a", "<x:a>", "<x:a> <x:p>", "}", "<x:a> <x:p> <x:b> . <x:c>"}) {
    const std::string text = "<x:a> <x:p> <x:b> .\n" + line;
    EXPECT_TRUE(mentions(ntriples(text), "t.nt:2")) << line;
    EXPECT_TRUE(mentions(turtle(text), "t.ttl:2")) << line;
  }
  EXPECT_TRUE(mentions(table("<x:a> <x:p> <x:b> .\n", 2, Header::detect, "t.nt"), "gives t/3"));
}

TEST_F(Rdf, NestingIsLimited) {
  for (const std::string start : {"", "<x:a> <x:p> "}) {
    for (const char* level : {"[ <x:p> ", "( ", "( [ <x:p> ", "( () ", "[ <x:p> [], "}) {
      EXPECT_TRUE(mentions(turtle(start + repeated(level, 100'000)), "nested more than 1000 deep")) << level;
      EXPECT_TRUE(mentions(ntriples(start + repeated(level, 100'000)), "error")) << level;
    }
  }
  turtle(repeated("[ <x:p> ( 1 [ <x:q> (2) ] () ) ] <x:p> [] . ( 1 2 ) <x:p> [ <x:q> 3 ] . [ <x:p> 1 ] .\n",
                  1100));
  EXPECT_EQ(load("t", 3)->size(), 1100 * 18);
}

}  // namespace
}  // namespace maybelog::read
