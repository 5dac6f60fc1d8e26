#include "read/rdf/iri.hpp"
#include "tables/data_test.hpp"

namespace maybelog::read {
namespace {

class Rdf : public DataTest {
 protected:
  std::string ntriples(std::string_view text) { return table(text, 3, Header::detect, "t.nt"); }
  std::string turtle(std::string_view text) { return table(text, 3, Header::detect, "t.ttl"); }
  /// The objects in `:s :p TEXT`, as they print, parted by spaces.
  std::string objects(const std::string& text) {
    std::string rows = turtle("@prefix : <x:> . @prefix true_pos: <y:> . @prefix a.b: <z:> .\n:s :p " + text);
    const std::string start = "t(<x:s>,<x:p>,";
    for (std::size_t at = rows.find(start); at != std::string::npos; at = rows.find(start)) {
      rows.erase(at, start.size());
      rows.erase(std::min(rows.find(") t(", at), rows.size() - 1), 1);
    }
    return rows;
  }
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

TEST(Iri, IsResolvedSegmentBySegment) {
  const std::vector<std::pair<const char*, const char*>> cases{
      {"", "s://h/one/two/leaf?k"},
      {"#f", "s://h/one/two/leaf?k#f"},
      {"?j", "s://h/one/two/leaf?j"},
      {"n", "s://h/one/two/n"},
      {".", "s://h/one/two/"},
      {"..", "s://h/one/"},
      {"./n/.", "s://h/one/two/n/"},
      {"m/../n", "s://h/one/two/n"},
      {"../../../../n", "s://h/n"},
      {"/m/./../n", "s://h/n"},
      {"//i/m/../n", "s://i/n"},
      {"//i", "s://i"},
      {"n?a/../b#c/./d", "s://h/one/two/n?a/../b#c/./d"},
      {"..n/.m", "s://h/one/two/..n/.m"},
      {"m//../n", "s://h/one/two/m/n"}};
  for (const auto& [relative, whole] : cases)
    EXPECT_EQ(resolve_iri(relative, "s://h/one/two/leaf?k#old"), whole);
  EXPECT_EQ(resolve_iri("n", "s://h"), "s://h/n");
  EXPECT_EQ(resolve_iri("../n", "urn:leaf"), "urn:n");
}

TEST_F(Rdf, DirectivesResolveAgainstTheBase) {
  EXPECT_EQ(turtle("base <s://h/a/> @base <b/../c/> . Prefix p: <./d#> p:e <f> p: ."),
            "t(<s://h/a/c/d#e>,<s://h/a/c/f>,<s://h/a/c/d#>)");
}

TEST_F(Rdf, ADotAfterATokenEndsTheStatement) {
  const std::vector<std::pair<const char*, const char*>> cases{{"42.", "42"},
                                                               {"-007.", "-7"},
                                                               {"4.5.", "4.5"},
                                                               {"1.e2.", "100.0"},
                                                               {".5E1.", "5.0"},
                                                               {"true.", "true"},
                                                               {":o.", "<x:o>"},
                                                               {":o.k.", "<x:o.k>"},
                                                               {"_:n.m.", "'_:n.m'"},
                                                               {":o\\..", "<x:o.>"},
                                                               {"'c'@fr-CA.", "'\"c\"@fr-ca'"},
                                                               {"1.:s :p 2.", "1 2"},
                                                               {"1;;.", "1"}};
  for (const auto& [text, value] : cases) EXPECT_EQ(objects(text), value) << text;
}

TEST_F(Rdf, KeywordsMayStartNames) {
  EXPECT_EQ(objects("true_pos:c, a.b:c, false, :1:%20é ."), "<y:c> <z:c> false <x:1:%20é>");
  EXPECT_EQ(turtle("PREFIX base: <x:> PREFIX a: <y:> base:s a:p a:o ; a base:C ."),
            "t(<x:s>,<y:p>,<y:o>) t(<x:s>,<http://www.w3.org/1999/02/22-rdf-syntax-ns#type>,<x:C>)");
}

TEST_F(Rdf, Escapes) {
  EXPECT_EQ(objects(R"("""a"\nb""\tc\"""", '''d'\\''', "", '' .)"), R"('a"\nb""\tc"' 'd\'\\' '' '')");
  EXPECT_EQ(objects(R"("a \uD83C\uDFB2", "a \U0001F3B2" .)"), "'a \U0001F3B2' 'a \U0001F3B2'");
  for (const char* text :
       {R"("\uD83C" .)", R"("\uDFB2\uD83C" .)", R"(<x:\uD83C> .)", R"("\U00110000" .)", R"("\u12" .)"})
    EXPECT_TRUE(mentions(objects(text), "names no character")) << text;
  EXPECT_TRUE(mentions(objects(R"(<x:\u0020> .)"), "an IRI cannot hold"));
}

TEST_F(Rdf, ALongStringRunsOverChunks) {
  const std::string lines = repeated("a line\n", 100'000);
  turtle("<x:a> <x:p> '''" + lines + "''',\n1 .");
  EXPECT_TRUE(symbols_.text_of(load("t", 3)->row(0)[2]) == lines);
  EXPECT_EQ(load("t", 3)->origin(1).line, 100'002);
  EXPECT_TRUE(mentions(turtle("\n<x:a> <x:p> '''" + lines), "t.ttl:2:13: error"));
}

TEST_F(Rdf, BlankNodesStayApart) {
  EXPECT_EQ(objects("_:b1, _:B1, [], [] ."), "'_:b1' '_:B1' '_:[1]' '_:[2]'");
}

TEST_F(Rdf, GraphsAreAFourthArgumentOnRequest) {
  const char* quads = "<x:a> <x:p> <x:b> .\n<x:a> <x:p> \"c\" <x:g> .\n<x:a> <x:p> <x:d> _:h .\n";
  const char* trig = "@prefix : <x:> .\n{ :a :p :b }\nGRAPH :g { :a :p 'c' . }\n_:h { :a :p :d ; } :e {}\n";
  for (const auto& [text, name] :
       {std::pair(quads, "t.nq"), {trig, "t.trig"}, {quads, "pipe"}, {trig, "pipe"}}) {
    EXPECT_EQ(table(text, 4, Header::detect, name),
              "t(<x:a>,<x:p>,<x:b>,default) t(<x:a>,<x:p>,c,<x:g>) t(<x:a>,<x:p>,<x:d>,'_:h')");
    EXPECT_EQ(rows("t", 3), "t(<x:a>,<x:p>,<x:b>) t(<x:a>,<x:p>,c) t(<x:a>,<x:p>,<x:d>)");
  }
  EXPECT_TRUE(mentions(turtle(trig), "t.ttl:2:1: error"));
  EXPECT_TRUE(mentions(table("{ <x:a> <x:p> 1 .", 3, Header::detect, "t.trig"), "found nothing more"));
}

TEST_F(Rdf, BlankNodesBelongToTheirFile) {
  write("a.nt", "_:n <x:p> _:n .\n");
  write("b.ttl", "_:n <x:p> [] .\n");
  catalog_->add_facts(path_of(""), Header::detect);
  EXPECT_EQ(rows("triple", 3), "triple('_:n',<x:p>,'_:n') triple('_:n#2',<x:p>,'_:[1]#2')");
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
  turtle(repeated("[ <x:p> [ <x:p> 1 ] ; <x:q> ( ( ) ) ] .\n", 1100));
  EXPECT_EQ(load("t", 3)->size(), 1100 * 5);
}

}  // namespace
}  // namespace maybelog::read
