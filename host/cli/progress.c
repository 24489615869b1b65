#include "progress.h"

#include "monitor.h"

#include <math.h>
#include <stdio.h>
#include <sys/ioctl.h>
#include <time.h>
#include <unistd.h>

enum { BAR_WIDTH = 24 };

typedef struct {
  char text[32];
} phrase;

static double seconds_now(void) {
  struct timespec now;
  clock_gettime(CLOCK_MONOTONIC, &now);
  return (double)now.tv_sec + 1e-9 * (double)now.tv_nsec;
}

static phrase amount(double value) {
  static const char *const suffixes[] = {"", "k", "M", "G", "T", "P"};
  int power = 0;
  for (; value >= 999.5 && power < 5; power++)
    value /= 1000;
  phrase result;
  snprintf(result.text, sizeof result.text, "%.3g%s", value, suffixes[power]);
  return result;
}

static phrase duration(double seconds) {
  phrase result;
  if (seconds < 100)
    snprintf(result.text, sizeof result.text, "%.0f s", ceil(seconds));
  else if (seconds < 100 * 60)
    snprintf(result.text, sizeof result.text, "%.0f min", seconds / 60);
  else
    snprintf(result.text, sizeof result.text, "%.1f h", seconds / 3600);
  return result;
}

/* A line that wraps could not be drawn over. */
static void draw_bar(double share, const char *text) {
  char line[256], bar[BAR_WIDTH + 1] = {0};
  for (int i = 0; i < BAR_WIDTH; i++)
    bar[i] = i + 1 <= share * BAR_WIDTH ? '#' : '.';
  snprintf(line, sizeof line, "[%s] %s", bar, text);
  struct winsize size;
  bool sized = ioctl(STDERR_FILENO, TIOCGWINSZ, &size) == 0 && size.ws_col > 0;
  fprintf(stderr, "\r%.*s\033[K", (sized ? size.ws_col : 80) - 1, line);
}

static void show(void *context, unsigned long long done, unsigned long long total) {
  cli_progress *progress = context;
  double now = seconds_now();
  if (!progress->started) {
    progress->started = true;
    progress->first_done = done;
    progress->started_at = now;
    progress->next_at = now + (progress->on_terminal ? 0 : 1);
  }
  if (now < progress->next_at || done == progress->first_done) return;
  double elapsed = now - progress->started_at, share = (double)done / (double)total;
  double rate = (double)(done - progress->first_done) / elapsed;
  char text[200];
  snprintf(text, sizeof text, "%.0f%%, %s of %s events, %s/s, %s left", floor(100 * share),
           amount((double)done).text, amount((double)total).text, amount(rate).text,
           duration((double)(total - done) / rate).text);
  progress->bar_shown = progress->on_terminal;
  if (progress->on_terminal)
    draw_bar(share, text);
  else
    cli_say("%s", text);
  /* A log gets a line whenever the time has doubled, and at least every five minutes. */
  progress->next_at = now + (progress->on_terminal ? 0.1 : fmin(elapsed, 300));
}

ktm_monitor cli_progress_monitor(const cli_call *call, cli_progress *progress) {
  *progress = (cli_progress){.on_terminal = isatty(STDERR_FILENO)};
  ktm_monitor monitor = *call->monitor;
  monitor.context = progress;
  monitor.progress = call->quiet ? NULL : show;
  return monitor;
}

void cli_progress_end(const cli_progress *progress) {
  if (progress->bar_shown) fputs("\r\033[K", stderr);
}
