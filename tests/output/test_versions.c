/* The table of versions, and which events of two versions share random numbers. */
#include "host/output/shared_events.h"
#include "host/output/versions.h"
#include "tests/support/settings.h"

#include <criterion/criterion.h>
#include <string.h>

Test(versions, this_one_has_its_row) {
  cr_expect(ktm_version_is_known(KTM_THIS_VERSION), "add it to host/output/versions.c");
  cr_expect_not(ktm_version_is_known(KTM_THIS_VERSION + KTM_VERSION_NUMBER(0, 0, 1)));
  cr_expect_not(ktm_version_is_known(0));
}

Test(versions, names_come_back_and_others_are_unknown) {
  const char *const names[] = {"0.1.0", "0.1.0+dev", "0.2.0", "0.10.3", "12.0.65535"};
  for (size_t i = 0; i < sizeof names / sizeof *names; i++) {
    cr_expect_str_eq(ktm_version_to_text(ktm_version_from_text(names[i])).text, names[i]);
    if (i > 0) cr_expect_gt(ktm_version_from_text(names[i]), ktm_version_from_text(names[i - 1]));
  }
  const char *const others[] = {"", "0.2", "0.2.0rc1", "0.2.0.1", "0.-2.0", "0.65538.0", "v0.2.0"};
  for (size_t i = 0; i < sizeof others / sizeof *others; i++)
    cr_expect_eq(ktm_version_from_text(others[i]), 0, "%s", others[i]);
}

/* Each correction just inside and just outside of what it touches. */
Test(versions, corrections_touch_the_runs_that_they_changed) {
  static const char *const cases[][2] = {
      {"", "slow c and b pairs"},
      {"--massive-quarks b", "slow c and b pairs"},
      {"--massive-quarks b,c", NULL},
      {"--scheme ckkw", NULL},
      {"--scheme ckkw --weights matched --no-shower", "slow c and b pairs"},
      {"--scheme mur=2", "slow c and b pairs"},
      {"--max-partons 3 --merging-scale 6.9", "less energy than their mass"},
      {"--max-partons 3 --merging-scale 7", NULL},
      {"--max-partons 3 --flavours d,u,s,c", NULL},
      {"--max-partons 2", NULL},
      {"--scheme ckkw --isr --energy 500 --merging-scale 51", "below the merging scale"},
      {"--scheme ckkw --isr --energy 500 --merging-scale 49", NULL},
      {"--scheme ckkw --isr --energy 500 --merging-scale 51 --min-partons 3", NULL},
      {"--scheme ckkw --enhance 4=2", "enhanced"},
      {"--scheme ckkw --enhance softest=1", "enhanced"},
      {"--scheme ckkw --weighted --precision mixed", NULL},
      {"--scheme ckkw --energy 10 --y-ini 0.05 --bottom-mass 5.1 --rescale born", "threshold"},
      {"--scheme apacic --energy 10 --y-ini 0.05 --bottom-mass 5.1", "threshold"},
      {"--scheme ckkw --energy 10 --y-ini 0.05 --bottom-mass 5.1", NULL},
      {"--scheme ckkw --energy 10 --y-ini 0.05 --rescale born", NULL}};
  for (size_t i = 0; i < sizeof cases / sizeof *cases; i++) {
    ktm_settings *given = given_settings(KTM_COMMAND_RUN, "%s", cases[i][0]), *settings;
    cr_assert_eq(ktm_settings_resolve(given, KTM_COMMAND_RUN, &settings, NULL), KTM_OK, "%s",
                 cases[i][0]);
    const ktm_version_number second = KTM_VERSION_NUMBER(0, 2, 0);
    const ktm_physics_changes changes =
        ktm_physics_changes_between(KTM_FIRST_VERSION, second, settings, NULL);
    cr_expect(cases[i][1] ? strstr(changes.text, cases[i][1]) != NULL : !*changes.text, "%s: '%s'",
              cases[i][0], changes.text);
    cr_expect_str_empty(
        ktm_physics_changes_between(KTM_FIRST_VERSION_DEV, second, settings, NULL).text);
    ktm_settings_free(settings);
    ktm_settings_free(given);
  }
}

enum { EVENTS = 600 };

static const ktm_segment *segment_of(const ktm_provenance *all, uint64_t event) {
  for (size_t i = 0; i < ktm_segment_count(all); i++)
    if (ktm_segments(all)[i].events.first <= event && event < ktm_segments(all)[i].events.end)
      return &ktm_segments(all)[i];
  return NULL;
}

/* Event by event, from the addresses of their random streams. */
static bool may_repeat(const ktm_segment *a, uint64_t x, const ktm_segment *b, uint64_t y) {
  x += a->first_index - a->events.first;
  y += b->first_index - b->events.first;
  if (a->series != b->series || x / a->batch_events != y / b->batch_events) return false;
  return x == y || a->batch_events != b->batch_events || !ktm_same_events(a->version, b->version);
}

Test(shared_events, are_exactly_the_later_of_each_pair_that_may_repeat) {
  const ktm_version_number versions[] = {KTM_FIRST_VERSION, KTM_FIRST_VERSION_DEV,
                                         KTM_VERSION_NUMBER(0, 3, 0), KTM_THIS_VERSION};
  unsigned short state[3] = {1, 2, 3};
  int found = 0;
  for (int trial = 0; trial < 40; trial++) {
    ktm_provenance sample = {0}, shared = {0};
    for (uint64_t first = 0, end; first < EVENTS; first = end) {
      end = ktm_min_u64(first + 1 + (uint64_t)nrand48(state) % 150, EVENTS);
      ktm_segment segment = {
          .version = versions[nrand48(state) % 4], .events = {first, end}, .first_index = first};
      segment.series = nrand48(state) % 5 == 0;
      segment.batch_events = nrand48(state) % 6 ? 32 : 16;
      segment.first_index += nrand48(state) % 6 ? 0 : 5;
      ktm_provenance_add(&sample, segment);
    }
    ktm_find_shared_events(&sample, &shared);
    int wrong = 0;
    for (uint64_t x = 0; x < EVENTS; x++) {
      const ktm_segment *own = segment_of(&sample, x);
      bool expected = false;
      for (uint64_t y = 0; y < EVENTS; y++) {
        const ktm_segment *other = segment_of(&sample, y);
        const bool precedes =
            other->version == own->version ? other < own : other->version < own->version;
        expected |= precedes && may_repeat(own, x, other, y);
      }
      wrong += expected != (segment_of(&shared, x) != NULL);
      found += expected;
    }
    cr_expect_eq(wrong, 0, "trial %d", trial);
    ktm_provenance_free(&sample);
    ktm_provenance_free(&shared);
  }
  cr_expect_gt(found, 1000);
}
