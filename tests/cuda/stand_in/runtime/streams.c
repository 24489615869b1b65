/* Streams only queue their work. A wait runs as little of it as it must. */
#include "internal.h"

#include <string.h>

typedef struct operation {
  enum { UPLOAD, DOWNLOAD, MOVE, FILL, LAUNCH, RECORD } kind;
  void *to;
  const void *from;
  size_t bytes;
  int value;
  stand_in_kernel *kernel;
  dim3 grid, block; /* `bytes` is a block's shared memory */
  ktm_pass pass;
  cudaEvent_t event;
  struct operation *next;
} operation;

struct stand_in_stream {
  int device;
  long queued, done;
  double seconds;
  operation *first, *last;
};

struct stand_in_event {
  int device;
  cudaStream_t stream;
  long position;
  double seconds;
};

static void check_download(const operation *work) {
  uint64_t garbage;
  memset(&garbage, GARBAGE, sizeof garbage);
  for (size_t at = 0; at + sizeof garbage <= work->bytes; at += sizeof garbage)
    REQUIRE(memcmp((const char *)work->from + at, &garbage, sizeof garbage) != 0);
  stand_in.downloaded_bytes += work->bytes;
}

static void perform(const operation *work, cudaStream_t stream) {
  const int device = stream->device;
  if (work->kind == RECORD) {
    work->event->seconds = stream->seconds;
    return;
  }
  if (work->kind == LAUNCH) {
    if (stand_in.before_kernel)
      stream->seconds += stand_in.before_kernel(work->kernel, work->grid, work->block, &work->pass);
    if (!stand_in.instead_of_kernel || !stand_in.instead_of_kernel(work->kernel, &work->pass))
      run_grid(work->kernel, work->grid, work->block, work->bytes, &work->pass, device);
    return;
  }
  REQUIRE(is_allocated(work->kind == DOWNLOAD ? PINNED : device, work->to, work->bytes));
  if (work->kind == DOWNLOAD || work->kind == MOVE)
    REQUIRE(is_allocated(device, work->from, work->bytes));
  if (work->kind == MOVE)
    REQUIRE((size_t)labs((const char *)work->from - (const char *)work->to) >= work->bytes);
  if (work->kind == DOWNLOAD) check_download(work);
  if (work->kind == FILL)
    memset(work->to, work->value, work->bytes);
  else
    memcpy(work->to, work->from, work->bytes);
}

/* A wait that fails stands for a fault in the work, which is then lost. */
static cudaError_t wait_for(cudaStream_t stream, long position, cudaError_t code) {
  if (stream->done >= position) return code;
  set_accessible(stream->device, true);
  for (; stream->done < position; stream->done++) {
    operation *work = stream->first;
    if (!code) perform(work, stream);
    stream->first = work->next;
    free(work);
  }
  set_accessible(stream->device, false);
  return code;
}

static cudaError_t enqueue(const char *call, cudaStream_t stream, operation work) {
  const cudaError_t code = begin_call(call);
  if (code) return end_call(code);
  REQUIRE(stream && stream->device == current_device());
  operation *queued = malloc(sizeof *queued);
  REQUIRE(queued);
  *queued = work;
  *(stream->first ? &stream->last->next : &stream->first) = queued;
  stream->last = queued;
  stream->queued++;
  return end_call(code);
}

cudaError_t cudaMemcpyAsync(void *to, const void *from, size_t bytes, enum cudaMemcpyKind kind,
                            cudaStream_t stream) {
  const operation copy = {.kind = kind == cudaMemcpyHostToDevice   ? UPLOAD
                                  : kind == cudaMemcpyDeviceToHost ? DOWNLOAD
                                                                   : MOVE,
                          .to = to,
                          .from = from,
                          .bytes = bytes};
  return enqueue(__func__, stream, copy);
}

cudaError_t cudaMemsetAsync(void *memory, int value, size_t bytes, cudaStream_t stream) {
  return enqueue(__func__, stream,
                 (operation){.kind = FILL, .to = memory, .bytes = bytes, .value = value});
}

static unsigned launch_bound(stand_in_kernel *kernel) {
  if (kernel == ktm_cuda_ee_accept_in_teams) return KTM_LARGEST_TEAM;
  return kernel == ktm_cuda_ee_accept || kernel == ktm_cuda_ee_refine ? KTM_WARP : KTM_TILE;
}

cudaError_t cudaLaunchKernel(const void *kernel, dim3 grid, dim3 block, void **arguments,
                             size_t shared_bytes, cudaStream_t stream) {
  _Static_assert(sizeof(ktm_pass) <= 4096, "the limit on a kernel's parameters");
  REQUIRE(grid.x >= 1 && grid.x <= INT32_MAX && block.x >= 1 &&
          block.x <= launch_bound((stand_in_kernel *)kernel));
  REQUIRE(grid.y == 1 && grid.z == 1 && block.y == 1 && block.z == 1);
  REQUIRE(shared_bytes <= STAND_IN_SHARED_BYTES);
  const operation launch = {.kind = LAUNCH,
                            .kernel = (stand_in_kernel *)kernel,
                            .grid = grid,
                            .block = block,
                            .bytes = shared_bytes,
                            .pass = *(const ktm_pass *)arguments[0]};
  return enqueue(__func__, stream, launch);
}

static void *create(size_t bytes) {
  void *object = calloc(1, bytes);
  REQUIRE(object);
  stand_in.held++;
  return object;
}

static cudaError_t destroy(const char *call, void *object) {
  const cudaError_t code = begin_call(call);
  REQUIRE(object);
  free(object);
  stand_in.held--;
  return end_call(code);
}

cudaError_t cudaStreamCreateWithFlags(cudaStream_t *stream, unsigned flags) {
  const cudaError_t code = begin_call(__func__);
  REQUIRE(flags == cudaStreamNonBlocking);
  if (code) return end_call(code);
  *stream = create(sizeof **stream);
  (*stream)->device = current_device();
  return end_call(code);
}

cudaError_t cudaStreamSynchronize(cudaStream_t stream) {
  const cudaError_t code = begin_call(__func__);
  return end_call(wait_for(stream, stream->queued, code));
}

cudaError_t cudaStreamDestroy(cudaStream_t stream) {
  REQUIRE(stream->done == stream->queued);
  return destroy(__func__, stream);
}

cudaError_t cudaEventCreateWithFlags(cudaEvent_t *event, unsigned flags) {
  const cudaError_t code = begin_call(__func__);
  REQUIRE(flags & cudaEventBlockingSync);
  if (code) return end_call(code);
  *event = create(sizeof **event);
  (*event)->device = current_device();
  return end_call(code);
}

cudaError_t cudaEventRecord(cudaEvent_t event, cudaStream_t stream) {
  REQUIRE(event->device == stream->device);
  const cudaError_t code = enqueue(__func__, stream, (operation){.kind = RECORD, .event = event});
  if (!code) *event = (struct stand_in_event){stream->device, stream, stream->queued, 0};
  return code;
}

cudaError_t cudaEventElapsedTime(float *milliseconds, cudaEvent_t start, cudaEvent_t end) {
  const cudaError_t code = begin_call(__func__);
  REQUIRE(start->stream && start->stream == end->stream);
  REQUIRE(start->position <= end->position && end->position <= end->stream->done);
  if (!code) *milliseconds = (float)(1e3 * (end->seconds - start->seconds));
  return end_call(code);
}

cudaError_t cudaEventSynchronize(cudaEvent_t event) {
  const cudaError_t code = begin_call(__func__);
  REQUIRE(event->stream);
  return end_call(wait_for(event->stream, event->position, code));
}

cudaError_t cudaEventDestroy(cudaEvent_t event) {
  return destroy(__func__, event);
}
