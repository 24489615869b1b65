#include "hardware.h"

static const char *text_or_null(const char *text) {
  return text[0] ? text : NULL;
}

/* From 13000 to "13.0", and from 0 to "". */
typedef struct {
  char text[32];
} version_name;

static version_name name_of(int version) {
  version_name name = {""};
  if (version) snprintf(name.text, sizeof name.text, "%d.%d", version / 1000, version % 1000 / 10);
  return name;
}

void cli_json_machine(cli_json *json, const ktm_machine *machine) {
  const version_name runtime = name_of(machine->cuda_runtime);
  const version_name driver = name_of(machine->cuda_driver);
  cli_json_text(json, "version", ktm_version());
  cli_json_object(json, "cpu");
  cli_json_text(json, "name", text_or_null(machine->processor));
  cli_json_text(json, "isa", machine->isa);
  cli_json_number(json, "threads", machine->threads);
  cli_json_close(json);
  cli_json_object(json, "cuda");
  cli_json_text(json, "runtime", text_or_null(runtime.text));
  cli_json_text(json, "driver", text_or_null(driver.text));
  cli_json_text(json, "code", text_or_null(machine->cuda_code));
  cli_json_text(json, "problem", text_or_null(machine->cuda_problem));
  cli_json_array(json, "devices");
  for (int d = 0; d < machine->device_count; d++) {
    const ktm_device_info *device = &machine->devices[d];
    cli_json_object(json, NULL);
    cli_json_text(json, "name", device->name);
    cli_json_number(json, "architecture", device->architecture);
    cli_json_number(json, "multiprocessors", device->multiprocessors);
    cli_json_count(json, "memory_bytes", device->memory_bytes);
    cli_json_count(json, "free_bytes", device->free_bytes);
    cli_json_text(json, "problem", text_or_null(device->problem));
    cli_json_close(json);
  }
  cli_json_close(json);
  cli_json_close(json);
}

void cli_print_machine(const ktm_machine *machine) {
  printf("ktmerge %s\n", ktm_version());
  printf("cpu     %s%s%s, %d thread%s\n", machine->processor, machine->processor[0] ? ", " : "",
         machine->isa, machine->threads, machine->threads == 1 ? "" : "s");
  if (machine->cuda_runtime)
    printf("cuda    %s, with code for %s\n", name_of(machine->cuda_runtime).text,
           machine->cuda_code);
  if (machine->cuda_driver) printf("driver  for CUDA %s\n", name_of(machine->cuda_driver).text);
  if (machine->cuda_problem[0]) printf("no GPU: %s\n", machine->cuda_problem);
  for (int d = 0; d < machine->device_count; d++) {
    const ktm_device_info *device = &machine->devices[d];
    printf("GPU %-3d %s, sm_%d, %d multiprocessors, ", d, device->name, device->architecture,
           device->multiprocessors);
    if (device->problem[0])
      printf("not usable: %s\n", device->problem);
    else
      printf("%.1f of %.1f GB free\n", 1e-9 * (double)device->free_bytes,
             1e-9 * (double)device->memory_bytes);
  }
  fflush(stdout);
}
