#include "host/qcd/colour_algebra.h"

#include "kernels/math/constant.h"
#include "ktmerge/event.h"

#include <string.h>

static int string_end(ktm_parton_content content, ktm_flow flow, int quark, int *gluons) {
  int parton = ktm_flow_next(flow, quark);
  for (; ktm_is_gluon(content, parton); ++*gluons)
    parton = ktm_flow_next(flow, parton);
  return parton;
}

static bool has_gluon_loop(ktm_parton_content content, ktm_flow flow) {
  int gluons = 0;
  for (int quark = 0; quark < 2 * content.pairs; quark += 2)
    string_end(content, flow, quark, &gluons);
  return gluons < content.partons - 2 * content.pairs;
}

/* Small matrices are quicker as they are. */
int ktm_colour_blocks(ktm_parton_content content) {
  int gluons = content.partons - 2 * content.pairs;
  return gluons < 4 ? 1 : 1 << gluons / 2;
}

static int swapped_parton(ktm_parton_content content, int parton, int block) {
  return ktm_is_gluon(content, parton) ? parton ^ (block >> (parton / 2 - content.pairs) & 1)
                                       : parton;
}

static ktm_flow swapped_flow(ktm_parton_content content, ktm_flow flow, int block) {
  ktm_flow swapped = 0;
  for (int parton = 0; parton < content.partons; parton++)
    swapped |= ktm_flow_link(swapped_parton(content, parton, block),
                             swapped_parton(content, ktm_flow_next(flow, parton), block));
  return swapped;
}

static bool is_in_first_block(ktm_parton_content content, ktm_flow flow) {
  for (int block = 1; block < ktm_colour_blocks(content); block++)
    if (swapped_flow(content, flow, block) < flow) return false;
  return !has_gluon_loop(content, flow);
}

/* Links `parton` and those before it to the partons that are not yet `taken`. */
static void extend_flow(ktm_parton_content content, ktm_flow flow, int parton, unsigned taken,
                        ktm_buffer *flows) {
  if (parton < 0) {
    if (is_in_first_block(content, flow)) ktm_buffer_append(flows, &flow, sizeof flow);
  } else if (ktm_is_antiquark(content, parton)) {
    extend_flow(content, flow, parton - 1, taken, flows);
  } else {
    for (int next = 1; next < content.partons; next++)
      if (!(taken >> next & 1) && (ktm_is_gluon(content, next) || ktm_is_antiquark(content, next)))
        extend_flow(content, flow | ktm_flow_link(parton, next), parton - 1, taken | 1U << next,
                    flows);
  }
}

void ktm_list_flows(ktm_parton_content content, ktm_buffer *flows) {
  extend_flow(content, 0, content.partons - 1, 0, flows);
  size_t size = flows->size / sizeof(ktm_flow);
  for (int block = 1; block < ktm_colour_blocks(content); block++)
    for (size_t i = 0; i < size; i++) {
      ktm_flow flow = swapped_flow(content, ((const ktm_flow *)flows->data)[i], block);
      ktm_buffer_append(flows, &flow, sizeof flow);
    }
}

uint32_t ktm_flow_index(const ktm_flow *flows, int count, ktm_flow flow) {
  int index = 0;
  while (index < count - 1 && flows[index] != flow)
    index++;
  return index;
}

bool ktm_flow_is_chain(ktm_parton_content content, ktm_flow flow) {
  int quark = 0, strings = 0, gluons = 0;
  do {
    quark = string_end(content, flow, quark, &gluons) - 1;
    strings++;
  } while (quark != 0);
  return strings == content.pairs;
}

int ktm_flow_pattern(ktm_parton_content content, ktm_flow flow) {
  int pattern = 0, parton = 0, gluon = 2 * content.pairs, antiquark = 3;
  for (int slot = 1; slot < content.partons - 1; slot++) {
    parton = ktm_flow_next(flow, parton);
    if (ktm_is_gluon(content, parton)) {
      if (parton != gluon++) return -1;
    } else {
      if (parton != antiquark) return -1;
      pattern |= 1 << slot++;
      antiquark += 2;
      parton--;
    }
  }
  return pattern;
}

static int next_kept(ktm_flow flow, int parton, unsigned dropped) {
  do
    parton = ktm_flow_next(flow, parton);
  while (dropped >> parton & 1);
  return parton;
}

/* Nc for each closed colour line, when the gluons that are not dropped are those of U(Nc). */
static double closed_lines_factor(ktm_parton_content content, ktm_flow a, ktm_flow b,
                                  unsigned dropped) {
  int before_in_b[KTM_MAX_PARTONS] = {0};
  unsigned unvisited = 0;
  for (int parton = 0; parton < content.partons; parton++)
    if (!ktm_is_antiquark(content, parton) && !(dropped >> parton & 1)) {
      before_in_b[next_kept(b, parton, dropped)] = parton;
      unvisited |= 1U << parton;
    }
  double factor = 1;
  while (unvisited) {
    factor *= KTM_CA;
    for (int parton = __builtin_ctz(unvisited); unvisited >> parton & 1;
         parton = before_in_b[next_kept(a, parton, dropped)])
      unvisited &= ~(1U << parton);
  }
  return factor;
}

/* By the Fierz identity each gluon is one of U(Nc), or drops out with a factor -1 / Nc. */
static double colour_product(ktm_parton_content content, ktm_flow a, ktm_flow b) {
  double sum = 0;
  for (unsigned dropped = 0; dropped < 1U << content.partons; dropped += 1U << 2 * content.pairs) {
    double term = closed_lines_factor(content, a, b, dropped);
    for (unsigned rest = dropped; rest; rest &= rest - 1)
      term *= -1 / KTM_CA;
    sum += term;
  }
  return sum;
}

void ktm_write_colour_matrix(ktm_parton_content content, const ktm_flow *flows, int count,
                             ktm_buffer *out) {
  const int blocks = ktm_colour_blocks(content), size = count / blocks;
  const size_t block_entries = (size_t)(size + 1) * (size + 1) / 2;
  const size_t bytes = blocks * block_entries * sizeof(double);
  double *entry = ktm_buffer_reserve(out, bytes);
  if (!entry) return;
  memset(entry, 0, bytes);
  out->size += bytes;
  for (int top = 0; top < size; top += 2)
    for (int column = top; column < size; column++, entry += 2)
      for (int row = top; row < top + 2 && row <= column; row++)
        for (int swaps = 0; swaps < blocks; swaps++) {
          double product = colour_product(content, flows[row], flows[swaps * size + column]) *
                           (row < column ? 2 : 1) / blocks;
          for (int block = 0; block < blocks; block++)
            entry[block * block_entries + row - top] +=
                __builtin_parity(block & swaps) ? -product : product;
        }
}
