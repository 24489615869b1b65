/* Copies an event file, whole, into the format that the second name tells. On the way it counts the
 * particles that are made over 1 mm from the beam line. */
#include <ktmerge/ktmerge.h>

#include <math.h>
#include <stdio.h>

static void print_note(void *context, const char *message) {
  (void)context;
  fprintf(stderr, "%s\n", message);
}

static ktm_status copy(ktm_event_reader *reader, ktm_event_record *record, ktm_event_writer *writer,
                       ktm_error *error) {
  const ktm_record_columns *columns = ktm_event_record_columns(record);
  long displaced = 0;
  for (size_t count = 1; count > 0; ktm_event_record_clear(record)) {
    if (ktm_event_reader_fill(reader, 1000, record, &count, error) ||
        ktm_event_writer_write_record(writer, record, error))
      return error->status;
    for (int64_t i = 0; i < columns->particle_offsets[count]; i++)
      displaced += hypot(columns->x[i], columns->y[i]) > 1;
  }
  printf("%ld displaced particles\n", displaced);
  ktm_summary summary;
  ktm_event_reader_summary(reader, &summary);
  return ktm_event_writer_finish(writer, &summary, error);
}

int main(int argc, char **argv) {
  if (argc != 3) {
    puts("usage: copy_events FROM TO");
    return argc > 1;
  }
  const ktm_monitor monitor = {.note = print_note};
  ktm_error error;
  ktm_run_info run = {.size = sizeof run};
  ktm_event_record *record = NULL;
  ktm_event_reader *reader = NULL;
  ktm_event_writer *writer = NULL;
  int failed = ktm_event_record_alloc(&record, &error) ||
               ktm_event_reader_open_all(argv[1], &monitor, &reader, &error) ||
               ktm_event_reader_run_info(reader, &run, &error) ||
               ktm_event_writer_open_run(argv[2], &run, 0, &monitor, &writer, &error) ||
               copy(reader, record, writer, &error);
  if (failed) fprintf(stderr, "%s\n", error.message);
  ktm_event_writer_free(writer);
  ktm_event_reader_free(reader);
  ktm_event_record_free(record);
  return failed;
}
