#include "host/process/amplitude/rules.h"

#define HALF KTM_REAL_INPUT(KTM_CELL_HALF)

unsigned ktm_open_fermions(ktm_parton_content content, unsigned set) {
  unsigned fermions = set & ((1U << 2 * content.pairs) - 1);
  unsigned partners = (fermions & 0x55) << 1 | (fermions & 0xaa) >> 1;
  return fermions & ~partners;
}

static ktm_symbol mass_of(const ktm_rules *rules, int parton) {
  return rules->massive ? KTM_REAL_INPUT(KTM_PARTON_CELL(parton, KTM_CELL_MASS)) : 0;
}

static ktm_symbol add(ktm_algebra *algebra, ktm_symbol a, ktm_symbol b) {
  return KTM_SUM(algebra, {a, KTM_ONE}, {b, KTM_ONE});
}

/* An external spinor is the first row of its propagator's numerator, over p+. */
static ktm_set_momentum parton_momentum(ktm_rules *rules, int parton) {
  ktm_set_momentum p = {
      .plus = KTM_REAL_INPUT(KTM_PARTON_CELL(parton, KTM_CELL_PLUS)),
      .minus = KTM_REAL_INPUT(KTM_PARTON_CELL(parton, KTM_CELL_MINUS)),
      .transverse = KTM_COMPLEX_INPUT(KTM_PARTON_CELL(parton, KTM_CELL_TRANSVERSE)),
      .slope = KTM_COMPLEX_INPUT(KTM_PARTON_CELL(parton, KTM_CELL_SLOPE)),
      .inverse_plus = KTM_REAL_INPUT(KTM_PARTON_CELL(parton, KTM_CELL_INVERSE_PLUS)),
      .pole_plus = KTM_ONE};
  p.pole_transverse = p.slope;
  p.pole_mass = KTM_SUM(&rules->algebra, {mass_of(rules, parton), p.inverse_plus});
  return p;
}

/* P^2 - m^2 as a sum of positive terms. */
static ktm_symbol virtuality(ktm_rules *rules, unsigned set, ktm_symbol invariant) {
  unsigned closed = set & ~ktm_open_fermions(rules->content, set);
  ktm_sum sum = {0};
  ktm_add_term(&rules->algebra, &sum, invariant, KTM_ONE);
  for (int parton = 0; parton < 2 * rules->content.pairs; parton++)
    if (closed >> parton & 1)
      ktm_add_term(&rules->algebra, &sum, mass_of(rules, parton), mass_of(rules, parton));
  return ktm_sum_value(&rules->algebra, &sum);
}

static ktm_set_momentum set_momentum(ktm_rules *rules, unsigned set) {
  ktm_algebra *algebra = &rules->algebra;
  int first = __builtin_ctz(set);
  if (set == 1U << first) return parton_momentum(rules, first);
  const ktm_set_momentum *one = &rules->momentum[1U << first];
  const ktm_set_momentum *rest = &rules->momentum[set & (set - 1)];
  ktm_set_momentum p = {.plus = add(algebra, one->plus, rest->plus),
                        .minus = add(algebra, one->minus, rest->minus),
                        .transverse = add(algebra, one->transverse, rest->transverse)};
  p.inverse_plus = ktm_reciprocal(algebra, p.plus);
  p.slope = KTM_SUM(algebra, {p.transverse, p.inverse_plus});

  ktm_sum invariant = {0};
  ktm_add_term(algebra, &invariant, rest->invariant, KTM_ONE);
  for (int other = first + 1; other < rules->content.partons; other++)
    if (set >> other & 1)
      ktm_add_term(algebra, &invariant, KTM_ONE,
                   KTM_REAL_INPUT(KTM_INVARIANT_CELL(rules->content.partons, other, first)));
  p.invariant = ktm_sum_value(algebra, &invariant);

  p.pole = ktm_reciprocal(algebra, virtuality(rules, set, p.invariant));
  unsigned open = ktm_open_fermions(rules->content, set);
  if (!open) return p;
  p.pole_plus = KTM_SUM(algebra, {p.pole, p.plus});
  p.pole_minus = KTM_SUM(algebra, {p.pole, p.minus});
  p.pole_transverse = KTM_SUM(algebra, {p.pole, p.transverse});
  p.pole_mass = KTM_SUM(algebra, {p.pole, mass_of(rules, __builtin_ctz(open))});
  return p;
}

void ktm_rules_init(ktm_rules *rules, ktm_parton_content content, bool massive) {
  rules->algebra = ktm_algebra_of(KTM_INVARIANT_CELL(content.partons, content.partons, 0));
  rules->content = content;
  rules->massive = massive;
  for (unsigned set = 1; set < 1U << content.partons; set++)
    rules->momentum[set] = set_momentum(rules, set);
}

/* t (P-slash + m) / (P^2 - m^2), or with -m when `backwards`. */
static ktm_spinor propagate(ktm_rules *rules, const ktm_spinor *t, unsigned set, bool backwards) {
  const ktm_set_momentum *p = &rules->momentum[set];
  ktm_spinor out;
  for (int c = 0; c < 2; c++) {
    const ktm_symbol *same = t->at[c], *flipped = t->at[!c];
    ktm_symbol mass = ktm_negated_if(c != backwards, p->pole_mass);
    out.at[c][0] = KTM_SUM(&rules->algebra, {same[0], p->pole_plus},
                           {same[1], ktm_conjugated_if(c, p->pole_transverse)},
                           {flipped[1], ktm_negated(mass)});
    out.at[c][1] = KTM_SUM(&rules->algebra, {same[0], ktm_conjugated_if(!c, p->pole_transverse)},
                           {same[1], p->pole_minus}, {flipped[0], mass});
  }
  return out;
}

ktm_fermion ktm_external_fermion(ktm_rules *rules, int parton, int helicity) {
  ktm_fermion fermion = {0};
  fermion.amputated.at[helicity][0] = KTM_ONE;
  fermion.propagated = propagate(rules, &fermion.amputated, 1U << parton, false);
  return fermion;
}

ktm_gluon ktm_external_gluon(ktm_rules *rules, int parton, int helicity) {
  ktm_gluon gluon = {.minus = ktm_conjugated_if(!helicity, rules->momentum[1U << parton].slope)};
  gluon.transverse[helicity] = KTM_ONE;
  return gluon;
}

void ktm_emit_gluon(ktm_rules *rules, ktm_fermion_source *source, const ktm_spinor *fermion,
                    const ktm_gluon *gluon, bool antiquark) {
  for (int c = 0; c < 2; c++) {
    ktm_symbol upper = ktm_negated_if(antiquark, fermion->at[c][0]);
    ktm_symbol lower = ktm_negated_if(antiquark, fermion->at[c][1]);
    ktm_add_term(&rules->algebra, &source->at[c][0], upper, gluon->minus);
    ktm_add_term(&rules->algebra, &source->at[c][0], ktm_negated(lower), gluon->transverse[c]);
    ktm_add_term(&rules->algebra, &source->at[c][1], ktm_negated(upper), gluon->transverse[!c]);
  }
}

ktm_fermion ktm_fermion_from(ktm_rules *rules, ktm_fermion_source *source, unsigned set) {
  ktm_fermion fermion;
  for (int i = 0; i < 4; i++)
    fermion.amputated.at[i / 2][i % 2] = ktm_sum_value(&rules->algebra, &source->at[i / 2][i % 2]);
  fermion.propagated = propagate(rules, &fermion.amputated, set, false);
  return fermion;
}

/* Adds A_other times (P + 2 Q).A and the four-gluon term, where A has the momentum P. */
static void add_recoil(ktm_algebra *algebra, ktm_gluon_source *source, const ktm_gluon *gluon,
                       const ktm_gluon *other, const ktm_set_momentum *p, const ktm_set_momentum *q,
                       ktm_symbol relative_slope, bool negate) {
  ktm_symbol kick = KTM_SUM(algebra, {q->plus, relative_slope}), longitudinal = 0;
  if (gluon->charge) {
    ktm_symbol plus = KTM_SUM(algebra, {p->plus, KTM_ONE}, {q->plus, KTM_ONE}, {q->plus, KTM_ONE});
    longitudinal = KTM_SUM(algebra, {plus, KTM_SUM(algebra, {p->inverse_plus, p->inverse_plus})});
  }
  for (int k = 0; k < 2; k++) {
    if (!other->transverse[k]) continue;
    ktm_symbol factor = KTM_SUM(algebra, {gluon->transverse[0], ktm_conjugated_if(true, kick)},
                                {gluon->transverse[1], kick}, {gluon->charge, longitudinal},
                                {gluon->commutator, ktm_negated_if(k == 0, HALF)});
    ktm_add_term(algebra, &source->transverse[k], ktm_negated_if(negate, factor),
                 other->transverse[k]);
  }
}

void ktm_join_gluons(ktm_rules *rules, ktm_gluon_source *source, const ktm_gluon gluon[2],
                     const unsigned set[2]) {
  ktm_algebra *algebra = &rules->algebra;
  const ktm_set_momentum *p = &rules->momentum[set[0]], *q = &rules->momentum[set[1]];
  const ktm_symbol *a = gluon[0].transverse, *b = gluon[1].transverse;
  ktm_symbol relative_slope = add(algebra, p->slope, ktm_negated(q->slope));
  add_recoil(algebra, source, &gluon[0], &gluon[1], p, q, relative_slope, false);
  add_recoil(algebra, source, &gluon[1], &gluon[0], q, p, ktm_negated(relative_slope), true);
  ktm_add_term(algebra, &source->commutator, a[0], b[1]);
  ktm_add_term(algebra, &source->commutator, ktm_negated(a[1]), b[0]);

  ktm_symbol overlap = KTM_SUM(algebra, {a[0], b[1]}, {a[1], b[0]}); /* -2 A.B */
  if (!overlap) return;
  ktm_symbol reduced_plus = KTM_SUM(algebra, {KTM_SUM(algebra, {p->plus, q->plus}),
                                              rules->momentum[set[0] | set[1]].inverse_plus});
  ktm_symbol relative = KTM_SUM(algebra, {reduced_plus, ktm_negated(relative_slope)});
  for (int k = 0; k < 2; k++)
    ktm_add_term(algebra, &source->transverse[k], overlap, ktm_conjugated_if(k, relative));
  ktm_add_term(algebra, &source->gluon_charge, overlap,
               KTM_SUM(algebra, {q->plus, HALF}, {ktm_negated(p->plus), HALF}));
}

void ktm_join_quarks(ktm_rules *rules, ktm_gluon_source *source, const ktm_spinor *quark,
                     const ktm_spinor *antiquark) {
  for (int c = 0; c < 2; c++) {
    const ktm_symbol *u = quark->at[c], *v = antiquark->at[!c];
    ktm_add_term(&rules->algebra, &source->quark_charge, u[0], v[0]);
    ktm_add_term(&rules->algebra, &source->transverse[c], u[0], v[1]);
    ktm_add_term(&rules->algebra, &source->transverse[!c], u[1], v[0]);
  }
}

ktm_gluon ktm_gluon_from(ktm_rules *rules, ktm_gluon_source *source, unsigned set, bool singlet) {
  ktm_algebra *algebra = &rules->algebra;
  const ktm_set_momentum *p = &rules->momentum[set];
  ktm_symbol colour = singlet ? KTM_REAL_INPUT(KTM_CELL_SINGLET) : KTM_ONE;
  ktm_symbol pole = KTM_SUM(algebra, {ktm_negated(p->pole), colour});
  ktm_symbol quark_charge = ktm_sum_value(algebra, &source->quark_charge);
  ktm_add_term(algebra, &source->gluon_charge, quark_charge, colour);
  ktm_gluon gluon = {.charge = ktm_sum_value(algebra, &source->gluon_charge),
                     .commutator = ktm_sum_value(algebra, &source->commutator)};
  for (int k = 0; k < 2; k++) {
    ktm_add_term(algebra, &source->transverse[k], ktm_negated(quark_charge),
                 ktm_conjugated_if(k, p->slope));
    gluon.transverse[k] = KTM_SUM(algebra, {ktm_sum_value(algebra, &source->transverse[k]), pole});
  }
  ktm_term inverse2 = {p->inverse_plus, p->inverse_plus};
  ktm_symbol instantaneous = KTM_SUM(algebra, inverse2, inverse2);
  gluon.minus = KTM_SUM(algebra, {gluon.transverse[0], ktm_conjugated_if(true, p->slope)},
                        {gluon.transverse[1], p->slope}, {gluon.charge, instantaneous});
  return gluon;
}

/* With the gauge axis across the beam, the lepton's current is (1, -+1) x (1, +-1). */
ktm_spinor ktm_absorb_boson(ktm_rules *rules, const ktm_spinor *fermion, int chirality, int lepton,
                            unsigned others) {
  ktm_symbol sign = ktm_negated_if(chirality == lepton, KTM_ONE);
  const ktm_symbol *in = fermion->at[chirality];
  ktm_symbol projection = KTM_SUM(&rules->algebra, {in[0], KTM_ONE}, {in[1], sign});
  ktm_spinor beam = {0};
  beam.at[chirality][0] = KTM_ONE;
  beam.at[chirality][1] = ktm_negated(sign);
  ktm_spinor out = propagate(rules, &beam, others, true);
  for (int i = 0; i < 4; i++)
    out.at[i / 2][i % 2] = KTM_SUM(&rules->algebra, {out.at[i / 2][i % 2], projection});
  return out;
}

void ktm_close_line(ktm_rules *rules, ktm_sum *amplitude, const ktm_spinor *with_boson,
                    const ktm_spinor *amputated) {
  for (int i = 0; i < 4; i++)
    ktm_add_term(&rules->algebra, amplitude, with_boson->at[i / 2][i % 2],
                 amputated->at[!(i / 2)][i % 2]);
}
