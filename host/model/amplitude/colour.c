#include "host/model/amplitude/colour.h"

#include "kernels/constant.h"
#include "ktmerge/event.h"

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

/* Links `parton` and those before it to the partons that are not yet `taken`. */
static void extend_flow(ktm_parton_content content, ktm_flow flow, int parton, unsigned taken,
                        ktm_buffer *flows) {
  if (parton < 0) {
    if (!has_gluon_loop(content, flow)) ktm_buffer_append(flows, &flow, sizeof flow);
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
double ktm_colour_product(ktm_parton_content content, ktm_flow a, ktm_flow b) {
  double sum = 0;
  for (unsigned dropped = 0; dropped < 1U << content.partons; dropped += 1U << 2 * content.pairs) {
    double term = closed_lines_factor(content, a, b, dropped);
    for (unsigned rest = dropped; rest; rest &= rest - 1)
      term *= -1 / KTM_CA;
    sum += term;
  }
  return sum;
}
