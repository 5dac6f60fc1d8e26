#include "tables/data_test.hpp"

namespace maybelog::read {
namespace {

class JsonLines : public DataTest {
 protected:
  std::string lines(std::string_view text, std::uint32_t arity) {
    return table(text, arity, Header::detect, "t.jsonl");
  }
};

TEST_F(JsonLines, KeysAreHeadings) {
  const char* text =
      "{\"a\":\"ann\",\"b\":1,\"p\":0.5}\r\n\n{\"p\":\"25%\", \"b\":2.0, \"a\":\"b\\u00F6\\n\"}";
  for (const char* name : {"t.jsonl", "t.ndjson", "t.json", "t.txt"})
    EXPECT_EQ(table(text, 2, Header::detect, name), R"(0.5::t(ann,1) 0.25::t('bö\n',2.0))");
  EXPECT_EQ(load("t", 2)->origin(1).line, 3);
  EXPECT_EQ(notes(), "");
  EXPECT_EQ(lines(R"({"confidence":0.5,"x":"a"})", 1), "0.5::t(a)");
  EXPECT_EQ(lines("", 2), "");
}

TEST_F(JsonLines, ValuesAreCells) {
  EXPECT_EQ(lines(R"({"a":null,"b":true,"c":"12","d":"007","e":123456789012345678901,"f":-1e2})", 6),
            "t('',true,12,'007','123456789012345678901',-100.0)");
}

TEST_F(JsonLines, AMissingKeyIsTold) {
  EXPECT_EQ(lines("{\"a\":1,\"c\":3}\n{\"a\":1,\"b\":2,\"c\":3}\n", 3), "t(1,'',3) t(1,2,3)");
  EXPECT_TRUE(mentions(notes(), "lack the key 'b'"));
}

TEST_F(JsonLines, OnlyChosenKeysMustBeFlat) {
  const char* text = R"({"tags":[{"a":0}],"a":"x","p":0.5})";
  catalog_->add_facts("p::t(a,a)=" + write("x.jsonl", text), Header::detect);
  EXPECT_EQ(rows("t", 2), "0.5::t(x,x)");
  EXPECT_TRUE(mentions(lines(text, 2), "the key 'tags' holds an array"));
}

TEST_F(JsonLines, FaultsHaveTheirLine) {
  std::string good;
  for (int row = 0; row < 200; ++row) good += "{\"a\":1,\"p\":1}\n";
  const std::vector<std::pair<const char*, const char*>> cases{
      {R"({"a":1,"p":1,})", "this is not JSON"},
      {R"({"a":"\uD83C","p":1})", "surrogate"},
      {"[1,2]", "not a JSON object"},
      {"7", "not a JSON object"},
      {R"({"a":1,"a":2,"p":1})", "given twice"},
      {R"({"a":1,"p":2})", "not between 0 and 1"},
      {R"({"a":1})", "the probability is empty"},
      {R"({"a":1,"z":1,"p":1})", "in none of the first objects"}};
  for (const auto& [line, message] : cases) {
    const std::string error = lines(good + line, 1);
    EXPECT_TRUE(mentions(error, "t.jsonl:201"));
    EXPECT_TRUE(mentions(error, message));
  }
}

}  // namespace
}  // namespace maybelog::read
