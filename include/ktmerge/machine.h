/* What this build can use on this machine: what `ktmerge info` prints. */
#ifndef KTMERGE_MACHINE_H
#define KTMERGE_MACHINE_H

#include "ktmerge/settings.h"

#include <stdint.h>

enum { KTM_MAX_DEVICES = 32, KTM_DESCRIPTION_BYTES = 256 };

typedef struct {
  char name[KTM_DESCRIPTION_BYTES];
  int architecture; /* 80 for sm_80 */
  int multiprocessors;
  uint64_t memory_bytes, free_bytes;
  char problem[KTM_DESCRIPTION_BYTES]; /* why it cannot be used; empty if it can */
} ktm_device_info;

typedef struct {
  char processor[KTM_DESCRIPTION_BYTES]; /* empty if the system does not name it */
  const char *isa;                       /* the instruction set that the settings choose */
  int threads;
  /* 13000 for CUDA 13.0. 0 in a build without CUDA, and without a driver. */
  int cuda_runtime, cuda_driver;
  const char *cuda_code;                    /* the architectures in this build */
  char cuda_problem[KTM_DESCRIPTION_BYTES]; /* why there is no device; otherwise empty */
  int device_count;
  ktm_device_info devices[KTM_MAX_DEVICES]; /* numbered as the setting `devices` does */
} ktm_machine;

/* A missing GPU is a failure only if the setting `backend` is cuda. */
KTM_API ktm_status ktm_describe_machine(const ktm_settings *settings, ktm_machine *machine,
                                        ktm_error *error);

/* Compares each chosen GPU with the CPU in every channel and both precisions, with and without
 * masses and radiation from the beams; up to max-partons, if that is given. Fails if they differ,
 * or if there is no GPU to use. With the back end cpu it compares the chosen instruction set with
 * the scalar code. The monitor is told of each step that passes. */
KTM_API ktm_status ktm_self_test(const ktm_settings *settings, const ktm_monitor *monitor,
                                 ktm_error *error);

#endif
