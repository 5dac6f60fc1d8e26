#include <sqlite3.h>

#include "tables/data_test.hpp"

namespace maybelog::read {
namespace {

class Sqlite : public DataTest {
 protected:
  std::string create(const char* sql) {
    std::string path = path_of("data");
    sqlite3* connection = nullptr;
    sqlite3_open(path.c_str(), &connection);
    EXPECT_EQ(sqlite3_exec(connection, sql, nullptr, nullptr, nullptr), SQLITE_OK);
    sqlite3_close(connection);
    return path;
  }
};

TEST_F(Sqlite, TablesAndViewsArePredicates) {
  const std::string path = create(
      "CREATE TABLE edge(a, b, p); INSERT INTO edge VALUES ('x', 1, 0.5), ('12', 2.5, '25%'), ('007', NULL, "
      "1);"
      "CREATE VIEW \"odd \"\"name\" AS SELECT a FROM edge WHERE b = 1; CREATE TABLE unused(a)");
  const auto written = std::filesystem::last_write_time(path);
  catalog_->add_facts(path, Header::detect);
  EXPECT_EQ(rows("edge", 2), "0.5::edge(x,1) 0.25::edge(12,2.5) 1::edge('007','')");
  EXPECT_EQ(rows("odd \"name", 1), "'odd \"name'(x)");
  EXPECT_TRUE(mentions(rows("unused", 3), "(table unused): error: this table has 1 column"));
  EXPECT_THROW(catalog_->add_facts("other=" + path, Header::detect), InputError);
  EXPECT_EQ(std::filesystem::last_write_time(path), written);
}

TEST_F(Sqlite, TheOnlyTableTakesAnyNameAndColumns) {
  const std::string path =
      create("CREATE TABLE x(id, w, a, r, b); INSERT INTO x VALUES (1, 0.5, 'u', 0, 'v')");
  catalog_->add_facts("w::t(b,a)=" + path, Header::detect);
  EXPECT_EQ(rows("t", 2), "0.5::t(v,u)");
}

TEST_F(Sqlite, ColumnsFollowTheirNames) {
  catalog_->add_triples(
      create("CREATE TABLE x(confidence, tail, head, relation); INSERT INTO x VALUES (0.5, 2, 1, 0)"),
      Header::detect);
  EXPECT_EQ(rows("0", 2), "0.5::'0'(1,2)");
}

TEST_F(Sqlite, Triples) {
  catalog_->add_triples(create("CREATE TABLE x(h, r, t, p); INSERT INTO x VALUES (1, 0, 2, 0.5)"),
                        Header::detect);
  EXPECT_EQ(rows("0", 2), "0.5::'0'(1,2)");
}

TEST_F(Sqlite, ViewsMayUseExtensions) {
  catalog_->add_facts(
      create("CREATE VIEW j AS SELECT json_extract(value, '$.k') FROM json_each('[{\"k\":1}]');"
             "CREATE VIRTUAL TABLE docs USING fts5(body); INSERT INTO docs VALUES ('red fox'), ('owl');"
             "CREATE VIEW f AS SELECT body FROM docs WHERE docs MATCH 'fox';"
             "CREATE VIRTUAL TABLE boxes USING rtree(id, low, high); INSERT INTO boxes VALUES (7, 0, 2);"
             "CREATE VIEW r AS SELECT id FROM boxes WHERE low < 1;"
             "CREATE VIEW harmful AS SELECT load_extension('x')"),
      Header::detect);
  EXPECT_EQ(rows("j", 1), "j(1)");
  EXPECT_EQ(rows("f", 1), "f('red fox')");
  EXPECT_EQ(rows("r", 1), "r(7)");
  EXPECT_TRUE(mentions(rows("harmful", 1), "unsafe use of load_extension"));
}

TEST_F(Sqlite, FaultsNameTheirRow) {
  catalog_->add_facts(create("CREATE TABLE a(x, p); INSERT INTO a VALUES (1, 0.5), (2, NULL);"
                             "CREATE TABLE b(x, p); INSERT INTO b VALUES (1, 1.5);"
                             "CREATE TABLE c(x); INSERT INTO c VALUES (x'00');"
                             "CREATE VIEW d AS SELECT * FROM gone"),
                      Header::detect);
  EXPECT_TRUE(mentions(rows("a", 1), "row 2, column 'p': the probability is empty"));
  EXPECT_TRUE(mentions(rows("b", 1), "'1.5' is not between 0 and 1"));
  EXPECT_TRUE(mentions(rows("c", 1), "blob"));
  EXPECT_TRUE(mentions(rows("d", 1), "no such table"));
}

TEST_F(Sqlite, AnEndlessViewObeysTheTimeout) {
  catalog_->add_facts(
      create("CREATE VIEW t AS WITH RECURSIVE n(i) AS (SELECT 1 UNION ALL SELECT i + 1 FROM n) "
             "SELECT i FROM n WHERE i < 0"),
      Header::detect);
  options_.timeout = 0.02;
  EXPECT_THROW(load("t", 1), Stopped);
}

}  // namespace
}  // namespace maybelog::read
