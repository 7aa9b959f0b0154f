#include "Step/schedule.hpp"

#include <fmt/format.h>
#include <gtest/gtest.h>

namespace halfmoon {
namespace {

struct Witness final : Operator {
  Witness(char its_name, double its_limit, std::string& its_record)
      : name(its_name), limit(its_limit), record(its_record) {}

  double advance(const Interval& interval) override {
    record += fmt::format("{}{}[{},{}] ", interval.follows_others ? "" : "first ", name,
                          interval.start, interval.start + interval.length);
    return limit;
  }

  char name;
  double limit;
  std::string& record;
};

TEST(StepSchedule, PlacesEachOperatorAfterOrAroundThoseBeforeIt) {
  std::string record;
  Witness a('a', 5, record);
  Witness b('b', no_limit, record);
  Witness c('c', 3, record);
  StepSchedule schedule;
  schedule.add(a, Splitting::around);  // There is nothing to go around yet.
  schedule.add(b, Splitting::after);
  schedule.add(c, Splitting::around);
  EXPECT_EQ(schedule.advance(10, 2), 3);
  EXPECT_EQ(record, "first c[10,11] a[10,12] b[10,12] c[11,12] ");
}

}  // namespace
}  // namespace halfmoon
