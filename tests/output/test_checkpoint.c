#include "host/output/checkpoint.h"

#include <criterion/criterion.h>
#include <string.h>
#include <zlib.h>

static ktm_checkpoint example(void) {
  ktm_manifest manifest = {.total = 1000000000000000,
                           .batch_events = 4096,
                           .shard = {2, 2},
                           .events = {500000000000000, 500005000000000},
                           .tally = {.events = 5000000000, .weight_count = 1, .weight = {0.1}}};
  manifest.warm_up.channel[3] = (ktm_channel_tally){.partons = 4, .weight = 1.0 / 3};
  return (ktm_checkpoint){"seed: 1\n", manifest, manifest, 2, .states = {{"", 0}, {"abc\0e", 5}}};
}

static ktm_status decode(const ktm_buffer *bytes, size_t size, ktm_checkpoint *read,
                         ktm_error *error) {
  return ktm_checkpoint_decode((ktm_bytes){bytes->data, size}, "c", read, error);
}

Test(checkpoint, comes_back_exactly) {
  ktm_checkpoint written = example(), read;
  ktm_buffer bytes = {0};
  ktm_checkpoint_encode(&written, &bytes);
  cr_assert_eq(decode(&bytes, bytes.size, &read, NULL), KTM_OK);
  cr_expect_str_eq(read.identity, written.identity);
  cr_expect_arr_eq(&read.run, &written.run, sizeof read.run);
  cr_assert(read.state_count == 2 && read.states[0].size == 0 && read.states[1].size == 5);
  cr_expect_arr_eq(read.states[1].data, "abc\0e", 5);
  ktm_buffer_free(&bytes);
}

Test(checkpoint, every_flipped_bit_and_every_cut_is_noticed) {
  ktm_checkpoint written = example(), read;
  ktm_buffer bytes = {0};
  ktm_checkpoint_encode(&written, &bytes);
  unsigned char *byte = (unsigned char *)bytes.data;
  int missed = 0;
  for (size_t bit = 0; bit < 8 * bytes.size; bit++) {
    byte[bit / 8] ^= 1 << bit % 8;
    missed += decode(&bytes, bytes.size, &read, NULL) != KTM_BAD_INPUT;
    byte[bit / 8] ^= 1 << bit % 8;
    missed += decode(&bytes, bit / 8, &read, NULL) != KTM_BAD_INPUT;
  }
  cr_expect_eq(missed, 0);
  ktm_buffer_free(&bytes);
}

Test(checkpoint, another_version_is_named) {
  ktm_checkpoint written = example(), read;
  ktm_buffer bytes = {0};
  ktm_checkpoint_encode(&written, &bytes);
  bytes.data[8] = 7;
  uint64_t checksum = crc32_z(0, (const Bytef *)bytes.data, bytes.size - 8);
  memcpy(bytes.data + bytes.size - 8, &checksum, 8);
  ktm_error error;
  cr_assert_eq(decode(&bytes, bytes.size, &read, &error), KTM_BAD_INPUT);
  cr_expect_not_null(strstr(error.message, "format version 7"), "%s", error.message);
  ktm_buffer_free(&bytes);
}

Test(manifest, a_changed_digit_or_an_impossible_range_is_refused) {
  ktm_manifest manifest = example().run, read;
  ktm_buffer line = {0};
  ktm_manifest_write(&manifest, NULL, &line);
  cr_expect_eq(ktm_manifest_read(line.data, "f", &read, NULL, NULL), KTM_OK);
  *strstr(line.data, "5555") = '6';
  cr_expect_eq(ktm_manifest_read(line.data, "f", &read, NULL, NULL), KTM_BAD_INPUT);
  line.size = 0;
  manifest.shard.index = 1;
  ktm_manifest_write(&manifest, NULL, &line);
  cr_expect_eq(ktm_manifest_read(line.data, "f", &read, NULL, NULL), KTM_BAD_INPUT);
  ktm_buffer_free(&line);
}

Test(manifest, a_provenance_comes_back_and_must_cover_the_events) {
  const ktm_manifest manifest = example().run;
  const uint64_t first = manifest.events.first, end = manifest.events.end;
  const uint64_t second_starts[] = {first + 7, first + 8, first + 7},
                 ends[] = {end + 9, end, end - 1};
  for (int i = 0; i < 3; i++) {
    ktm_provenance written = {0}, read = {0};
    ktm_provenance_add(&written,
                       (ktm_segment){KTM_FIRST_VERSION, {first, first + 7}, 0, 4096, first});
    ktm_provenance_add(&written,
                       (ktm_segment){KTM_THIS_VERSION, {second_starts[i], ends[i]}, 1, 16, 3});
    ktm_buffer line = {0};
    ktm_manifest again;
    ktm_manifest_write(&manifest, &written, &line);
    cr_assert_eq(ktm_manifest_read(line.data, "f", &again, &read, NULL),
                 i == 0 ? KTM_OK : KTM_BAD_INPUT);
    if (i == 0)
      cr_expect_arr_eq(ktm_segments(&read), ktm_segments(&written), 2 * sizeof(ktm_segment));
    ktm_provenance_free(&written);
    ktm_provenance_free(&read);
    ktm_buffer_free(&line);
  }
}

Test(shards, tile_any_run_and_are_found_again) {
  const uint64_t sizes[][2] = {{7, 7}, {10, 3}, {100003, 977}, {1000000000000000, 999999999989}};
  for (size_t s = 0; s < sizeof sizes / sizeof *sizes; s++) {
    const uint64_t total = sizes[s][0], count = sizes[s][1];
    uint64_t end = total;
    for (uint64_t index = count; index > 0 && count - index < 1000; index--) {
      ktm_event_range events = ktm_shard_events((ktm_shard){index, count}, total);
      cr_assert_eq(events.end, end);
      cr_assert_leq(events.end - events.first - total / count, 1);
      cr_assert_eq(ktm_shard_of(events.first, count, total).index, index);
      cr_assert_eq(ktm_shard_of(events.end - 1, count, total).index, index);
      end = events.first;
    }
    cr_expect_eq(ktm_shard_events((ktm_shard){1, count}, total).first, 0);
  }
}
