/* Colour-ordered Feynman rules of QCD in the light-cone gauge A+ = 0, on symbols.
 * docs/amplitudes.md states them. A set of partons is a bit mask. */
#ifndef KTM_HOST_PROCESS_AMPLITUDE_RULES_H
#define KTM_HOST_PROCESS_AMPLITUDE_RULES_H

#include "host/process/amplitude/algebra.h"
#include "host/qcd/colour_algebra.h"

/* Two Weyl spinors, by chirality. A massless line has only one. An antiquark is held as its charge
 * conjugate, so it obeys the quark's rules but for a sign at each vertex. */
typedef struct {
  ktm_symbol at[2][2];
} ktm_spinor;

typedef struct {
  ktm_spinor amputated, propagated;
} ktm_fermion;

typedef struct {
  ktm_symbol transverse[2]; /* Ax + i Ay and Ax - i Ay */
  ktm_symbol minus;
  ktm_symbol charge;     /* the + component of its source */
  ktm_symbol commutator; /* [Ax + i Ay, Ax - i Ay], which stands in for the four-gluon vertex */
} ktm_gluon;

/* The vertices that feed one current. */
typedef struct {
  ktm_sum at[2][2];
} ktm_fermion_source;

typedef struct {
  ktm_sum transverse[2], commutator, gluon_charge, quark_charge;
} ktm_gluon_source;

typedef struct {
  ktm_symbol plus, minus, transverse, slope, inverse_plus;
  ktm_symbol invariant; /* the sum of 2 p_i.p_j */
  /* The propagator's 1 / (P^2 - m^2), and that times each entry of a quark's numerator. */
  ktm_symbol pole, pole_plus, pole_minus, pole_transverse, pole_mass;
} ktm_set_momentum;

typedef struct {
  ktm_algebra algebra;
  ktm_parton_content content;
  bool massive;
  ktm_set_momentum momentum[1 << KTM_MAX_PARTONS];
} ktm_rules;

/* The quarks and antiquarks of a set whose partners lie outside it. */
unsigned ktm_open_fermions(ktm_parton_content content, unsigned set);

/* Free `rules->algebra` afterwards. */
void ktm_rules_init(ktm_rules *rules, ktm_parton_content content, bool massive);

ktm_fermion ktm_external_fermion(ktm_rules *rules, int parton, int helicity);
ktm_gluon ktm_external_gluon(ktm_rules *rules, int parton, int helicity);

void ktm_emit_gluon(ktm_rules *rules, ktm_fermion_source *source, const ktm_spinor *fermion,
                    const ktm_gluon *gluon, bool antiquark);
ktm_fermion ktm_fermion_from(ktm_rules *rules, ktm_fermion_source *source, unsigned set);

void ktm_join_gluons(ktm_rules *rules, ktm_gluon_source *source, const ktm_gluon gluon[2],
                     const unsigned set[2]);
void ktm_join_quarks(ktm_rules *rules, ktm_gluon_source *source, const ktm_spinor *quark,
                     const ktm_spinor *antiquark);
/* A singlet is the U(1) part that a gluon between two quark lines must lose. */
ktm_gluon ktm_gluon_from(ktm_rules *rules, ktm_gluon_source *source, unsigned set, bool singlet);

/* Takes one chirality of a fermion through the boson's vertex, and backwards through the
 * propagator of the line's other end, which holds the partons `others`. */
ktm_spinor ktm_absorb_boson(ktm_rules *rules, const ktm_spinor *fermion, int chirality, int lepton,
                            unsigned others);
/* Contracts that with the other end, amputated. */
void ktm_close_line(ktm_rules *rules, ktm_sum *amplitude, const ktm_spinor *with_boson,
                    const ktm_spinor *amputated);

#endif
