/* Settings of a run's size and of where its events go. */
#ifndef KTM_HOST_SETTINGS_TABLE_RUN_H
#define KTM_HOST_SETTINGS_TABLE_RUN_H

#include <stdbool.h>
#include <stdint.h>

enum { KTM_MAX_OUTPUTS = 8, KTM_MAX_LINES = 64 };
#define KTM_MAX_EVENTS 1e15

/* The values of a key that may be given more than once. */
typedef struct {
  int count;
  const char *item[KTM_MAX_LINES];
} ktm_text_list;

typedef struct {
  uint64_t events;
  double luminosity; /* 1/pb; 0 unless it replaces `events` */
  ktm_text_list outputs;
  uint64_t events_per_file;          /* 0: one file */
  const char *histograms;            /* empty: none */
  const char *shard;                 /* I/N */
  uint64_t shard_index, shard_count; /* derived */
  double checkpoint_seconds;
  bool resume, force;
} ktm_run_settings;

#endif
