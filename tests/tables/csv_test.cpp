#include "tables/data_test.hpp"

namespace maybelog::read {
namespace {

using Csv = DataTest;

constexpr const char* uncertain = "0.75::t(ann,bo) 0.5::t(bo,7) 1::t(cy,ann)";
constexpr const char* certain = "t(ann,bo) t(bo,cy) t(cy,ann)";

TEST_F(Csv, CommonSavingsAreReadInSilence) {
  for (const char* text : {
           "ann,bo,0.75\nbo,7,0.5\ncy,ann,1\n",
           "ann,bo,0.75\r\nbo,7,0.5\r\ncy,ann,1",
           "ann\tbo\t0,75\nbo\t7\t0,5\ncy\tann\t1\n",
           "ann;bo;0,75\nbo;7;0,5\ncy;ann;1\n",
           "ann|bo|0.75\nbo|7|0.5\ncy|ann|1\n",
           "ann bo 0,75\nbo 7 0,5\ncy ann 1\n",
           "  ann   bo  0.75  \n  bo    7   0.5\n  cy    ann 1\n",
           "ann, bo, 0.75\nbo, 7, 0.5\ncy, ann, 1\n",
           "ann ,\tbo\u00A0,75 %\nbo , 7 ,50%\n\uFEFFcy,ann,100%\n",
           "\"ann\",\"bo\",\"0,75\"\n\"bo\", \"7\" ,\"0.5\"\n\"cy\",\"ann\",\"1\"\n",
           "Who,Whom,Trust\nann,bo,0.75\nbo,7,0.5\ncy,ann,1\n",
           "\n,,\nann,bo,0.75\n\n  \nbo,7,0.5\n\"\",\"\",\"\"\ncy,ann,1\n,,\n",
           "ann,bo,0.75,,\nbo,7,0.5,,\ncy,ann,1\n",
           ",,,\n,a,b,p\n,ann,bo,0.75\n,bo,7,0.5\n,cy,ann,1\n",
           "sep=;\nann;bo;0.75\nbo;7;0.5\ncy;ann;1\n",
       }) {
    EXPECT_EQ(table(text, 2), uncertain) << text;
    EXPECT_EQ(notes(), "") << text;
  }
  for (const char* text : {"ann,bo\nbo,cy\ncy,ann\n", "ann;bo\nbo;cy\ncy;ann\n", "ann bo\nbo cy\ncy ann\n"}) {
    EXPECT_EQ(table(text, 2), certain) << text;
    EXPECT_EQ(notes(), "") << text;
  }
}

TEST_F(Csv, WhatIsSkippedAboveTheTableIsTold) {
  for (const std::string top : {"Trust\na,b,p\n", "Trust,,\n,,\na,b,p\n", "Trust, by pair\nMay\n\na,b,p\n",
                                "Trust\n\n", "# Trust\n# a,b,p\n", "#Trust\n", "% Trust\n% 3 3\n"}) {
    EXPECT_EQ(table(top + "ann,bo,0.75\nbo,7,0.5\ncy,ann,1\n", 2), uncertain) << top;
    EXPECT_TRUE(mentions(notes(), "t.csv:1: skipped")) << top;
  }
  EXPECT_EQ(table("Trust,\n,\nFrom,To\nann,bo\nbo,cy\ncy,ann\n", 2), certain);
  EXPECT_EQ(table("ann,bo,\nbo,cy,\ncy,ann,\n", 2), certain);
  EXPECT_TRUE(mentions(notes(), "read as certain"));
}

TEST_F(Csv, ADoubtfulFirstRowNamesTheOption) {
  const char* text = "from,to\nann,bo\nbo,cy\ncy,ann\n";
  EXPECT_EQ(table(text, 2), std::string("t(from,to) ") + certain);
  EXPECT_TRUE(mentions(notes(), "--header yes"));
  EXPECT_EQ(table(text, 2, Header::yes), certain);
  EXPECT_EQ(table(text, 2, Header::no), std::string("t(from,to) ") + certain);
  EXPECT_EQ(notes(), "");

  EXPECT_EQ(table("ann,bo,high\nbo,ann,0.5\n", 2), "0.5::t(bo,ann)");
  EXPECT_TRUE(mentions(notes(), "--header no"));
  EXPECT_EQ(table("a,b\nann,bo,0.5\nbo,ann,1\n", 2, Header::yes), "0.5::t(ann,bo) 1::t(bo,ann)");
  EXPECT_EQ(table("name,age\nann,31\nbo,42\n", 2), "t(ann,31) t(bo,42)");
  EXPECT_TRUE(mentions(table("a,b,p\nann,bo,0.5\n", 2, Header::no), "t.csv:1:5: error"));
}

TEST_F(Csv, TheHeaderOptionLosesNoRow) {
  EXPECT_EQ(table("name,\nann,\nBob,x\ncy,y\n", 2, Header::yes), "t(ann,'') t('Bob',x) t(cy,y)");
  EXPECT_EQ(table("name\n1,ann\n2,bo\n", 2, Header::yes), "t(1,ann) t(2,bo)");
  EXPECT_EQ(table("Trust\n\nfrom,to\nann,bo\nbo,cy\ncy,ann\n", 2, Header::yes), certain);
  EXPECT_EQ(table("# of legs,4\nwings,2\n", 2, Header::no), "t('# of legs',4) t(wings,2)");
  EXPECT_EQ(table("% a\nb\n", 1, Header::no), "t('% a') t(b)");
}

TEST_F(Csv, HeadersOfDataFrames) {
  for (const char* text :
       {"0,1\nann,bo\nbo,cy\ncy,ann\n", "V1,V2\nann,bo\nbo,cy\ncy,ann\n",
        ",a,b\n0,ann,bo\n7,bo,cy\n2,cy,ann\n", ",0,1\n0,ann,bo\n1,bo,cy\n2,cy,ann\n",
        "\"\",\"a\",\"b\"\n\"1\",\"ann\",\"bo\"\n\"2\",\"bo\",\"cy\"\n\"3\",\"cy\",\"ann\"\n",
        "\"a\" \"b\"\n\"1\" \"ann\" \"bo\"\n\"2\" \"bo\" \"cy\"\n\"3\" \"cy\" \"ann\"\n"}) {
    EXPECT_EQ(table(text, 2), certain) << text;
  }
  EXPECT_EQ(table("0,1,2\nann,bo,0.75\nbo,7,0.5\ncy,ann,1\n", 2), uncertain);
  EXPECT_EQ(table(",a,b,p\n0,ann,bo,0.75\n1,bo,7,0.5\n2,cy,ann,1\n", 2), uncertain);
  EXPECT_EQ(table(",name\n0,ann\n1,bo\n", 2), "t(0,ann) t(1,bo)");
  EXPECT_EQ(table("0,1\n1,2\n", 2), "t(0,1) t(1,2)");
  EXPECT_EQ(table("V1,V2\nV3,V4\n", 2), "t('V1','V2') t('V3','V4')");
}

TEST_F(Csv, WhatMayBeMisreadIsTold) {
  for (const std::string title : {"Trust,\n", "Trust, by pair\n\n", "who trusts,whom\n"}) {
    table(title + "ann,bo\nbo,cy\ncy,ann\n", 2);
    EXPECT_TRUE(mentions(notes(), "t.csv:1: warning: this row is read as data")) << title;
  }
  std::string numbers;
  for (int row = 0; row < 200; ++row) numbers += "a;1\n";
  numbers += "b;";
  for (const std::string cell : {"1,250.5", "1 250", "1.250.000", "12%"}) {
    table(numbers + cell, 2);
    EXPECT_TRUE(mentions(notes(), "t.csv:201: warning: '" + cell + "' is read as text"));
  }
  table("a,1\nb,n/a\nc,3\n", 2);
  EXPECT_TRUE(mentions(notes(), "'n/a' is read as text, in a column of numbers"));
}

TEST_F(Csv, SouffleFacts) {
  const auto facts = [&](std::string_view text, std::uint32_t arity, Header header = Header::detect) {
    return table(text, arity, header, "t.facts");
  };
  EXPECT_EQ(facts("name\tundefined\ncount\t0\nlimit\t10\n", 2), "t(name,undefined) t(count,0) t(limit,10)");
  EXPECT_TRUE(mentions(notes(), "has no header"));
  EXPECT_EQ(facts("f(int,int)\n# g, h\n", 1), "t('f(int,int)') t('# g, h')");
  EXPECT_EQ(facts("a\t\"\n\t\n\"b\"\t c\n", 2), R"(t(a,'"') t('','') t('"b"',' c'))");
  EXPECT_EQ(facts("x\tp\n\"\t0.5\n", 1, Header::yes), R"(0.5::t('"'))");
  EXPECT_EQ(facts("a,b\nc,d\n", 2), "t(a,b) t(c,d)");
  EXPECT_EQ(facts("who\tp\nann\t0.5\n", 1), "0.5::t(ann)");
  std::string rows;
  for (int row = 0; row < 200; ++row) rows += "a\tb\n";
  EXPECT_TRUE(mentions(facts(rows + "c\n", 2), "t.facts:201:2: error: this row has 1 cell"));
}

TEST_F(Csv, Quotes) {
  EXPECT_EQ(table("\"a,b\",\" c \"\n\"say \"\"hi\"\"\",5\" disk\n\"two\nlines\",\n", 2),
            R"(t('a,b',' c ') t('say "hi"','5" disk') t('two\nlines',''))");
  EXPECT_EQ(table("a\n\"\"\n\nb\n", 1), "t(a) t('') t(b)");
  EXPECT_EQ(table("\"Big\" Al\tx\n\"chat\"@fr\t\"y\"\n", 2), R"(t('"Big" Al',x) t('"chat"@fr',y))");
  table("\"a\tb\nc\td\ne\"\tf\ng\th\n", 2);
  EXPECT_TRUE(mentions(notes(), "t.csv:1:1: warning: a quoted cell runs over lines"));
}

TEST_F(Csv, OneColumnKeepsItsSpaces) {
  EXPECT_EQ(table("gate 1\ngate 0\n", 1), "t('gate 1') t('gate 0')");
  EXPECT_EQ(table("Lee, Ann\nFox, Bo\n", 1, Header::no, "t.tsv"), "t('Lee, Ann') t('Fox, Bo')");
  EXPECT_EQ(table("ann 0.5\nbo 1\n", 1), "0.5::t(ann) 1::t(bo)");
  EXPECT_EQ(table("ann;0,5\nbo;0,1\n", 1), "0.5::t(ann) 0.1::t(bo)");
}

TEST_F(Csv, RivalDelimiters) {
  EXPECT_EQ(table("a;b,c,0.5\nd;e,f,0.25\n", 2), "0.5::t('a;b',c) 0.25::t('d;e',f)");
  EXPECT_EQ(table("a;b,c\nd;e,f\n", 2), "t(a,'b,c') t(d,'e,f')");
  EXPECT_TRUE(mentions(notes(), "sep=,"));
  EXPECT_EQ(table("sep=,\na;b,c\n", 2), "t('a;b',c)");
  EXPECT_EQ(table("a;1,5\nb;2\n", 2), "t(a,'1,5') t(b,2)");
  EXPECT_TRUE(mentions(notes(), "'1,5' is read as text"));
}

TEST_F(Csv, AFaultDoesNotMakeAnotherDelimiterWin) {
  EXPECT_TRUE(mentions(table("ann,\"New York,0.5\n", 2), "never closed"));
  EXPECT_TRUE(mentions(table("ann;\"big \\\"x\\\"\";0.5\n", 2), "text follows the closing quote"));
  EXPECT_TRUE(mentions(table("ann;bo;2020;0,5\n", 2), "this table has 4 columns"));
  EXPECT_TRUE(mentions(table("0.5::t(a,b).\nt(b,c).\n", 2), "holds clauses"));
}

TEST_F(Csv, HeadingsThatCastDoubtAreTold) {
  EXPECT_EQ(table("student,grade\nann,5\n", 2), "t(student,grade) t(ann,5)");
  EXPECT_TRUE(mentions(notes(), "--header yes"));
  EXPECT_EQ(table("p,from,to\n0.5,1,0\n", 2), "0::t(0.5,1)");
  EXPECT_TRUE(mentions(notes(), "'to' is read as the probability"));
}

TEST_F(Csv, TriplesFollowTheirHeadings) {
  for (const char* text :
       {"head,tail,relation\nann,bo,0\n", "r,h,t\n0,ann,bo\n", "Target\tType\tSource\nbo\t0\tann\n"}) {
    start_again();
    catalog_->add_triples(write("graph.csv", text), Header::detect);
    EXPECT_EQ(rows("0", 2), "'0'(ann,bo)") << text;
  }
}

TEST_F(Csv, FaultsHaveTheirPlace) {
  const std::vector<std::pair<const char*, const char*>> cases{
      {"a,b,0.5\nc,d,50\n", "t.csv:2:5: error: the probability '50' is not between 0 and 1"},
      {"a,b,\uFF10.\uFF15\nc,d,0.5\n", "t.csv:1:5: error: the probability"},
      {"a,b,0.5\nc,d,\n", "t.csv:2:5: error: the probability is empty"},
      {"a,b,\nc,d,0.5\n", "t.csv:1:5: error: the probability is empty"},
      {"a,b,\n", "t.csv:1:5: error: the probability is empty"},
      {"a,b,p\nc,d,\ne,f,\n", "t.csv:2:5: error: the probability is empty"},
      {"a,b,NaN\nc,d,0.5\n", "t.csv:1:5: error: the probability 'NaN' is not a number"},
      {"a,b,about 0.5\nc,d,0.5\n", "t.csv:1:5: error"},
      {"a,b,#REF!\nc,d,0.5\n", "t.csv:1:5: error"},
      {"a,b,O.5\nc,d,0.5\n", "t.csv:1:5: error"},
      {"a;b;8,5\nc;d;7,5\n", "t.csv:1:5: error: the probability '8,5'"},
      {"a,b,0.5\n\"c\nd\",e,0.5\nf,g\n", "t.csv:4:4: error: this row has 2 cells, but the table has 3"},
      {"a\nb,c,0.5\nd,e,0.5\n", "t.csv:1:2: error: this row has 1 cell"},
      {"a,b\nc,d\ne,f,0.5\n", "t.csv:3:5: error: this row has 3 cells"},
      {"a,b,0,5\nc,d,0,25\n", "this table has 4 columns, but t/2 takes 2, or 3"},
      {"a b,c d,e,f\nb c,d e,f,g\n", "this table has 4 columns"},
      {"a\nb\n", "this table has 1 column"},
      {"a,b\nc,\"d\ne,f\n", "t.csv:2:3: error: this quote is never closed"},
      {"\"a\"b,c\n", "t.csv:1:1: error: text follows the closing quote"},
  };
  for (const auto& [text, message] : cases) EXPECT_TRUE(mentions(table(text, 2), message));
}

TEST_F(Csv, AnEmptyTableStillDefinesItsPredicate) {
  for (const char* text : {"", "\n\n", "# nothing yet\n", "from,to,probability\n"}) {
    EXPECT_EQ(table(text, 2), "");
  }
}

TEST_F(Csv, AProbabilityHeadingOutOfPlaceIsHeeded) {
  EXPECT_EQ(table("Probability,a,b\n0.5,x,1\n", 2), "0.5::t(x,1)");
  EXPECT_TRUE(mentions(notes(), "though it is not the last"));
  EXPECT_EQ(table("name,prob\nx,0.5\ny,1\n", 2), "t(x,0.5) t(y,1)");
  EXPECT_TRUE(mentions(notes(), "the rows as certain"));
}

TEST_F(Csv, ColumnsByName) {
  const std::string path =
      write("x.csv", "Survey\n;To;Note;From;P (raw)\n0;bo;\"a;b\";ann;0,75\n1;7;;bo;0,5\n2;ann;;cy;1\n");
  catalog_->add_facts("P (raw)::t(from, 'To')=" + path, Header::detect);
  catalog_->add_facts("u(To)=" + path, Header::detect);
  catalog_->add_facts("v(From,Too)=" + path, Header::detect);
  EXPECT_EQ(rows("t", 2), uncertain);
  EXPECT_EQ(rows("u", 1), "u(bo) u(7) u(ann)");
  EXPECT_TRUE(mentions(rows("v", 2), "x.csv:2: error: no column is headed 'Too'"));
  for (const char* head : {"p::t=", "t(a,=", "t(a,)=", "=", "t(a)b="}) {
    EXPECT_THROW(catalog_->add_facts(head + path, Header::detect), Error) << head;
  }
}

TEST_F(Csv, Limits) {
  const std::string long_cell(1'000'000, 'x');
  EXPECT_TRUE(table("a\n" + long_cell + "\nb\n", 1) == "t(a) t(" + long_cell + ") t(b)");
  std::string endless = "a\n";
  for (int part = 0; part < 17; ++part) endless += long_cell;
  EXPECT_TRUE(mentions(table(endless, 1), "t.csv:2:1: error: this row is longer than 16 MB"));
  EXPECT_TRUE(mentions(table("a" + std::string(100'000, ','), 1), "more than 100,000 cells"));
}

}  // namespace
}  // namespace maybelog::read
