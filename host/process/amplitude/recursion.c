#include "host/process/amplitude/recursion.h"

#include <stdlib.h>

/* The line that joins a set of partons to the rest of a diagram. In a tree, it carries exactly the
 * colour and the flavour that leave the set, so most sets have none. */
typedef enum { NO_LINE, QUARK, ANTIQUARK, GLUON, SINGLET } line_kind;

typedef struct {
  uint8_t kind;
  uint8_t next;   /* the partons outside that follow one inside */
  ktm_flow links; /* the flow within the set */
} set_shape;

typedef union {
  ktm_fermion fermion;
  ktm_gluon gluon;
  ktm_spinor with_boson[2]; /* by the lepton's chirality */
} current;

struct ktm_recursion {
  ktm_rules rules;
  ktm_key_index known;
  ktm_buffer currents;
  const set_shape *shape; /* of the flow at hand, by set */
  unsigned helicity_word;
  set_shape shapes[];
};

static line_kind kind_of(ktm_parton_content content, unsigned set, unsigned followers) {
  unsigned open = ktm_open_fermions(content, set);
  int leaving = __builtin_popcount(followers & ~set);
  if (!open) return leaving == 0 ? SINGLET : (leaving == 1 ? GLUON : NO_LINE);
  if (open & (open - 1)) return NO_LINE;
  if (ktm_is_antiquark(content, __builtin_ctz(open))) return leaving == 0 ? ANTIQUARK : NO_LINE;
  return leaving == 1 ? QUARK : NO_LINE;
}

static set_shape shape_of(ktm_parton_content content, ktm_flow flow, unsigned set) {
  unsigned followers = 0;
  ktm_flow links = 0;
  for (int parton = 0; parton < content.partons; parton++) {
    if (!(set >> parton & 1) || ktm_is_antiquark(content, parton)) continue;
    int next = ktm_flow_next(flow, parton);
    followers |= 1U << next;
    if (set >> next & 1) links |= ktm_flow_link(parton, next);
  }
  return (set_shape){set ? kind_of(content, set, followers) : NO_LINE, followers & ~set, links};
}

ktm_recursion *ktm_recursion_alloc(ktm_parton_content content, bool massive, const ktm_flow *flows,
                                   int flow_count) {
  size_t sets = (size_t)1 << content.partons;
  ktm_recursion *r = calloc(1, sizeof *r + flow_count * sets * sizeof(set_shape));
  if (!r) return NULL;
  ktm_rules_init(&r->rules, content, massive);
  for (size_t i = 0; i < flow_count * sets; i++)
    r->shapes[i] = shape_of(content, flows[i / sets], i % sets);
  return r;
}

void ktm_recursion_free(ktm_recursion *r) {
  if (!r) return;
  ktm_algebra_free(&r->rules.algebra);
  ktm_buffer_free(&r->currents);
  free(r->known.entries);
  free(r);
}

const ktm_algebra *ktm_recursion_algebra(const ktm_recursion *r) {
  return &r->rules.algebra;
}

static uint64_t key_of(const ktm_recursion *r, unsigned set, unsigned variant) {
  return (uint64_t)r->shape[set].links << 32 | variant << 16 | (r->helicity_word & set) << 8 | set;
}

static bool recall(const ktm_recursion *r, uint64_t key, current *found) {
  uint32_t number = ktm_index_find(&r->known, key);
  if (number) *found = ((const current *)r->currents.data)[number - 1];
  return number;
}

static void remember(ktm_recursion *r, uint64_t key, const current *built) {
  ktm_buffer_append(&r->currents, built, sizeof *built);
  if (r->currents.failed || !ktm_index_set(&r->known, key, r->currents.size / sizeof *built))
    r->rules.algebra.failed = true;
}

static current current_of(ktm_recursion *r, unsigned set);

static bool feeds(const ktm_recursion *r, unsigned from, unsigned to) {
  return r->shape[from].next & to;
}

static ktm_fermion build_fermion(ktm_recursion *r, unsigned set) {
  line_kind kind = r->shape[set].kind;
  ktm_fermion_source source;
  for (int i = 0; i < 4; i++)
    source.at[i / 2][i % 2].count = 0;
  for (unsigned inner = (set - 1) & set; inner; inner = (inner - 1) & set) {
    /* The set's own kind ensures that the colour of its two parts connects. */
    line_kind emitted = r->shape[set ^ inner].kind;
    if (r->shape[inner].kind != kind || (emitted != GLUON && emitted != SINGLET)) continue;
    current fermion = current_of(r, inner), gluon = current_of(r, set ^ inner);
    ktm_emit_gluon(&r->rules, &source, &fermion.fermion.propagated, &gluon.gluon,
                   kind == ANTIQUARK);
  }
  return ktm_fermion_from(&r->rules, &source, set);
}

static ktm_gluon build_gluon(ktm_recursion *r, unsigned set) {
  bool singlet = r->shape[set].kind == SINGLET;
  ktm_gluon_source source;
  source.transverse[0].count = source.transverse[1].count = source.commutator.count = 0;
  source.gluon_charge.count = source.quark_charge.count = 0;
  for (unsigned left = (set - 1) & set; left; left = (left - 1) & set) {
    unsigned right = set ^ left;
    line_kind first = r->shape[left].kind, second = r->shape[right].kind;
    if (first == QUARK && second == ANTIQUARK) {
      current quark = current_of(r, left), antiquark = current_of(r, right);
      ktm_join_quarks(&r->rules, &source, &quark.fermion.propagated, &antiquark.fermion.propagated);
    } else if (first == GLUON && second == GLUON && !singlet && feeds(r, left, right)) {
      ktm_gluon gluons[2];
      gluons[0] = current_of(r, left).gluon;
      gluons[1] = current_of(r, right).gluon;
      ktm_join_gluons(&r->rules, &source, gluons, (unsigned[]){left, right});
    }
  }
  return ktm_gluon_from(&r->rules, &source, set, singlet);
}

static current current_of(ktm_recursion *r, unsigned set) {
  current result = {0};
  uint64_t key = key_of(r, set, 0);
  if (r->rules.algebra.failed || recall(r, key, &result)) return result;
  int parton = __builtin_ctz(set), helicity = (int)(r->helicity_word >> parton & 1);
  bool external = set == 1U << parton;
  if (r->shape[set].kind == QUARK || r->shape[set].kind == ANTIQUARK)
    result.fermion =
        external ? ktm_external_fermion(&r->rules, parton, helicity) : build_fermion(r, set);
  else
    result.gluon = external ? ktm_external_gluon(&r->rules, parton, helicity) : build_gluon(r, set);
  remember(r, key, &result);
  return result;
}

static current current_with_boson(ktm_recursion *r, unsigned set, int chirality, unsigned others) {
  current result;
  uint64_t key = key_of(r, set, 1 + chirality);
  if (recall(r, key, &result)) return result;
  ktm_spinor fermion = current_of(r, set).fermion.propagated;
  for (int lepton = 0; lepton < 2; lepton++)
    result.with_boson[lepton] = ktm_absorb_boson(&r->rules, &fermion, chirality, lepton, others);
  remember(r, key, &result);
  return result;
}

void ktm_partial_amplitudes(ktm_recursion *r, int flow, unsigned helicity_word, int line,
                            int chirality, ktm_symbol by_lepton[2]) {
  const int partons = r->rules.content.partons;
  const unsigned all = (1U << partons) - 1;
  r->shape = r->shapes + ((size_t)flow << partons);
  r->helicity_word = helicity_word;
  ktm_sum amplitude[2];
  amplitude[0].count = amplitude[1].count = 0;
  for (unsigned quark_side = 1; quark_side < all; quark_side++) {
    if (r->shape[quark_side].kind != QUARK || (quark_side >> 2 * line & 3) != 1) continue;
    /* The boson joins the smaller side, which has fewer currents. */
    bool on_quark = 2 * __builtin_popcount(quark_side) <= partons;
    unsigned smaller = on_quark ? quark_side : all ^ quark_side;
    current near = current_with_boson(r, smaller, on_quark ? chirality : !chirality, all ^ smaller);
    current far = current_of(r, all ^ smaller);
    for (int lepton = 0; lepton < 2; lepton++)
      ktm_close_line(&r->rules, &amplitude[lepton], &near.with_boson[lepton],
                     &far.fermion.amputated);
  }
  for (int lepton = 0; lepton < 2; lepton++)
    by_lepton[lepton] = ktm_sum_value(&r->rules.algebra, &amplitude[lepton]);
}
