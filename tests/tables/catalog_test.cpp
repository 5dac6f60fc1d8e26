#include <thread>

#include <fmt/core.h>
#include <sys/stat.h>

#include "read/tables/columns.hpp"
#include "tables/data_test.hpp"

namespace maybelog::read {
namespace {

using Files = DataTest;

/// Many chunks' worth, with rows of two lines and blank lines, so that chunks end in awkward places.
std::string large_table(int rows) {
  std::string text;
  for (int row = 0; row < rows; ++row) {
    text += row % 2 == 0 ? fmt::format("{},group {},0.5\n\n", row, row / 10)
                         : fmt::format("{},\"group\n{}, \"\"odd\"\"\",0.25\n", row, row / 10);
  }
  return text;
}

TEST_F(Files, OrderAndLinesDoNotDependOnThreads) {
  constexpr int count = 40'000;
  const std::string path = write("t.csv", large_table(count));
  for (const unsigned threads : {1, 4}) {
    start_again();
    catalog_->add_facts(path, Header::detect);
    const Table& table = *load("t", 2, threads);
    ASSERT_EQ(table.size(), count);
    for (Row row = 0; row < count; ++row) {
      const std::string group =
          row % 2 == 0 ? fmt::format("group {}", row / 10) : fmt::format("group\n{}, \"odd\"", row / 10);
      ASSERT_EQ(table.row(row)[0], symbols_.integer(row));
      ASSERT_EQ(table.row(row)[1], symbols_.text(group));
      ASSERT_EQ(table.probability(row), row % 2 == 0 ? 0.5 : 0.25);
      ASSERT_EQ(table.origin(row).line, 2 * row + 1);
    }
    EXPECT_EQ(symbols_.text_of(table.origin(0).file), path);
  }
}

TEST_F(Files, TheFirstFaultIsReportedAndNothingIsAdded) {
  const std::string good = large_table(10'000);
  write("parts/a.csv", good);
  write("parts/b.csv", good + "bad,row\n" + good + "worse\n");
  write("parts/c.csv", "x,y,0.5\nworst\n" + good + good + good);
  catalog_->add_facts("t=" + path_of("parts"), Header::detect);
  for (const unsigned threads : {1, 4}) EXPECT_TRUE(mentions(rows("t", 2, threads), "b.csv:20001:8: error"));
  EXPECT_TRUE(database_.signatures().empty());
}

TEST_F(Files, AStopLeavesTheFileForLater) {
  catalog_->add_facts(write("t.csv", "a,b\n"), Header::detect);
  options_.timeout = 0;
  EXPECT_THROW(load("t", 2), Stopped);
  options_.timeout.reset();
  EXPECT_EQ(rows("t", 2), "t(a,b)");
}

TEST_F(Files, OnlyWantedTablesAreRead) {
  write("data/edge.csv", "a,b\n");
  write("data/node.TSV", "a\t0.5\n");
  write("data/broken.csv", "\"");
  write("data/edge.py", "print()");
  write("data/.hidden.csv", "");
  write("data/other.psv", "");
  catalog_->add_facts(path_of("data"), Header::detect);
  EXPECT_EQ(catalog_->names(), (std::vector<std::string>{"broken", "edge", "node"}));
  EXPECT_EQ(rows("edge", 2), "edge(a,b)");
  EXPECT_EQ(rows("edge", 2), "edge(a,b)");
  EXPECT_EQ(rows("node", 1), "0.5::node(a)");
  EXPECT_EQ(notes(), "");
  EXPECT_EQ(rows("other", 1), "none");
  EXPECT_TRUE(mentions(notes(), "other.psv: warning: this is not read"));
}

TEST_F(Files, AFolderTellsWhatItSkips) {
  for (const char* name :
       {"t.csv", "t.parquet", "graph.rdf", "more/t.csv", "meta.json", "part-0", "_SUCCESS"})
    write(std::string("data/") + name, "a\n");
  write("data/shop.db", std::string("checksumDUCK@") + std::string(20, '\0'));
  catalog_->add_facts("t=" + path_of("data"), Header::detect);
  EXPECT_EQ(rows("t", 1), "t(a)");
  const std::string told = notes();
  for (const char* part : {"Parquet", "RDF/XML", "more: warning", "meta.json", "part-0", "DuckDB"})
    EXPECT_TRUE(mentions(told, part));
  EXPECT_FALSE(mentions(told, "_SUCCESS"));
}

TEST_F(Files, ForeignTextsAreNamed) {
  const std::vector<std::pair<const char*, const char*>> cases{
      {"<?xml version=\"1.0\"?>\n<rdf:RDF>\n", "rapper"},
      {"<!DOCTYPE html>\n", "HTML"},
      {"[\n {\"a\": 1}\n]\n", "jq"},
      {"{\n\"@context\": {}\n}\n", "JSON-LD"},
      {"network n {\n}\nvariable v {\n type discrete [2] {a,b};\n", "BIF"}};
  for (const auto& [text, message] : cases)
    EXPECT_TRUE(mentions(table(text, 1, Header::detect, "t.txt"), message));
}

TEST_F(Files, SeveralFilesFeedOnePredicate) {
  catalog_->add_facts("t=" + write("one.csv", "a,b\n"), Header::detect);
  catalog_->add_facts("t=" + write("two.csv", "c,d,0.5\n"), Header::detect);
  EXPECT_EQ(rows("t", 2), "t(a,b) 0.5::t(c,d)");
  catalog_->add_facts("t=" + path_of("two.csv"), Header::detect);
  EXPECT_EQ(rows("t", 2), "t(a,b) 0.5::t(c,d) 0.5::t(c,d)");
  EXPECT_TRUE(mentions(notes(), "two independent facts"));
}

TEST_F(Files, OneFileServesTwoAritiesInTurn) {
  catalog_->add_facts(write("t.csv", "a,b,0.5\n"), Header::detect);
  EXPECT_EQ(rows("t", 2), "0.5::t(a,b)");
  EXPECT_EQ(rows("t", 3), "t(a,b,0.5)");
  EXPECT_EQ(rows("t", 5), "none");
}

TEST(TableRequest, OfTwoAritiesPrefersTheWider) {
  EXPECT_EQ((TableRequest{.arities = {2, 3}}.arity_for(3)), 3);
  EXPECT_EQ((TableRequest{.arities = {2, 3}}.arity_for(4)), 3);
  EXPECT_EQ((TableRequest{.arities = {2, 3}}.arity_for(1)), std::nullopt);
}

TEST_F(Files, PathsAreCheckedAtOnce) {
  EXPECT_THROW(catalog_->add_facts(path_of("missing.csv"), Header::detect), InputError);
  EXPECT_THROW(catalog_->add_facts(path_of(""), Header::detect), InputError);
  EXPECT_THROW(catalog_->add_facts(write("t.xlsx", ""), Header::detect), InputError);
  EXPECT_THROW(catalog_->add_facts("-", Header::detect), UsageError);
  catalog_->add_facts(write("year=2020/t.csv", "a\n"), Header::detect);
  EXPECT_EQ(rows("t", 1), "t(a)");
}

TEST_F(Files, APipeIsAFile) {
  ASSERT_EQ(mkfifo(path_of("pipe").c_str(), 0600), 0);
  catalog_->add_facts("t=" + path_of("pipe"), Header::detect);
  const std::jthread writer([&] { write("pipe", large_table(20'000)); });
  EXPECT_EQ(load("t", 2, 2)->size(), 20'000);
  EXPECT_TRUE(mentions(rows("t", 3), "cannot be read a second time"));
}

TEST_F(Files, ASilentPipeObeysTheTimeout) {
  ASSERT_EQ(mkfifo(path_of("pipe").c_str(), 0600), 0);
  catalog_->add_facts("t=" + path_of("pipe"), Header::detect);
  options_.timeout = 0.01;
  EXPECT_THROW(load("t", 2), Stopped);
}

TEST_F(Files, TriplesAreReadOnce) {
  const std::string path = write("graph.txt", "head\trelation\ttail\n1\t0\t02\nann\tknows\tbo\n3\t0\t4\n");
  catalog_->add_triples(path, Header::detect);
  catalog_->add_triples(write("more.txt", "bo knows cy 0.5\n"), Header::detect);
  EXPECT_EQ(rows("0", 2), "'0'(1,'02') '0'(3,4)");
  EXPECT_EQ(load("0", 2)->origin(1).line, 4);
  std::filesystem::remove(path);
  EXPECT_EQ(rows("knows", 2), "knows(ann,bo) 0.5::knows(bo,cy)");
  EXPECT_EQ(rows("likes", 2), "none");
  EXPECT_EQ(catalog_->names(), (std::vector<std::string>{"0", "knows"}));
  catalog_->add_triples(write("pairs.txt", "a\tb\n"), Header::detect);
  EXPECT_TRUE(mentions(rows("knows", 2), "but triples take 3"));
}

TEST_F(Files, EdbConf) {
  write("data/edges.csv", "<x:a>,b\n");
  write("data/graph.nt", "<x:a> <x:p> <x:b> .\n");
  catalog_->add_edb(
      write("edb.conf",
            "# Two tables\nEDB0_predname=E\nEDB0_type=INMEMORY\nEDB0_param0=data\nEDB0_param1=edges\n\n"
            "EDB1_predname = TE\r\nEDB1_type=INMEMORY\nEDB1_param0=./data/\nEDB1_param1=graph"),
      Header::detect);
  EXPECT_EQ(rows("E", 2), "'E'(<x:a>,b)");
  EXPECT_EQ(rows("TE", 3), "'TE'(<x:a>,<x:p>,<x:b>)");
}

TEST_F(Files, EdbTablesAreVlogs) {
  const auto table_of = [&](std::string_view bytes, const std::string& more = "") {
    start_again();
    write("e.csv", bytes);
    catalog_->add_edb(write("edb.conf", "EDB0_predname=e\nEDB0_type=INMEMORY\nEDB0_param1=e\n" + more),
                      Header::detect);
    return rows("e", 2);
  };
  EXPECT_EQ(table_of("parent,unknown\n# b,1\nc,2\n"), "e(parent,unknown) e('# b',1) e(c,2)");
  EXPECT_EQ(table_of("a;b,c\n"), "e('a;b',c)");
  EXPECT_EQ(table_of("a,b:c\n", "EDB0_param2=:"), "e('a,b',c)");
  EXPECT_EQ(table_of("a,b\t\"c\"@FR\n", "EDB0_param2=t"), R"(e('a,b','"c"@fr'))");
  EXPECT_EQ(table_of(R"("""a\tb""","""07""^^<http://www.w3.org/2001/XMLSchema#int>")"), R"(e('a\tb',7))");
  EXPECT_EQ(table_of("a,b,p\nc,d,0.5\n"), "0.5::e(c,d)");
}

TEST_F(Files, EdbConfFaults) {
  const std::vector<std::pair<const char*, const char*>> cases{
      {"EDB0_predname=TE\nEDB0_type=Trident\n",
       "edb.conf:2:11: error: VLog's back end 'Trident' is not supported"},
      {"EDB0_predname=TE\nEDB0_type=INMEMORY\n", "EDB0 has no param1"},
      {"EDB0_predname=TE\nEDB0_type=INMEMORY\nEDB0_param1=gone\n",
       "edb.conf:3:13: error: there is no file gone.csv"},
      {"EDB0_predname=A\nEDB0_predname=B\n", "edb.conf:2:1: error: EDB0_predname is set twice"},
      {"EDB0_name=A\n", "unknown setting 'name'"},
      {"EDB=\n", "this is not a setting"},
      {"", "names no table"},
  };
  for (const auto& [text, message] : cases) {
    try {
      catalog_->add_edb(write("edb.conf", text), Header::detect);
      ADD_FAILURE() << text;
    } catch (const InputError& error) {
      EXPECT_TRUE(mentions(error.what(), message));
    }
  }
}

}  // namespace
}  // namespace maybelog::read
