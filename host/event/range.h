/* Arithmetic on event numbers. */
#ifndef KTM_HOST_EVENT_RANGE_H
#define KTM_HOST_EVENT_RANGE_H

#include <stdint.h>

/* The events, or the batches, numbered from `first` up to, but not including, `end`. */
typedef struct {
  uint64_t first, end;
} ktm_event_range;

/* Part `index` of `count`, from 1. */
typedef struct {
  uint64_t index, count;
} ktm_shard;

/* Files begin at `origin` and then every `every` events; 0 for one file. */
typedef struct {
  uint64_t origin, every;
} ktm_split;

static inline uint64_t ktm_min_u64(uint64_t a, uint64_t b) {
  return a < b ? a : b;
}
static inline uint64_t ktm_divide_up(uint64_t a, uint64_t b) {
  return a / b + (a % b != 0);
}

static inline uint64_t ktm_event_count(ktm_event_range events) {
  return events.end - events.first;
}

/* It is empty if they have none in common. */
static inline ktm_event_range ktm_common_events(ktm_event_range a, ktm_event_range b) {
  const uint64_t first = a.first > b.first ? a.first : b.first, end = ktm_min_u64(a.end, b.end);
  return (ktm_event_range){first, end > first ? end : first};
}

/* Shards differ in size by at most one event. */
static inline ktm_event_range ktm_shard_events(ktm_shard shard, uint64_t total) {
  const __uint128_t wide = total;
  return (ktm_event_range){(uint64_t)(wide * (shard.index - 1) / shard.count),
                           (uint64_t)(wide * shard.index / shard.count)};
}

/* The one of `count` shards that holds an event. */
static inline ktm_shard ktm_shard_of(uint64_t event, uint64_t count, uint64_t total) {
  return (ktm_shard){(uint64_t)(((__uint128_t)(event + 1) * count - 1) / total) + 1, count};
}

/* The file, from 0, that holds an event. */
static inline uint64_t ktm_file_of(ktm_split split, uint64_t event) {
  return split.every ? (event - split.origin) / split.every : 0;
}

/* The start of `events` that lies in one file. */
static inline ktm_event_range ktm_within_file(ktm_split split, ktm_event_range events) {
  if (!split.every) return events;
  uint64_t room = split.every - (events.first - split.origin) % split.every;
  events.end = events.first + ktm_min_u64(ktm_event_count(events), room);
  return events;
}

#endif
