/* Jets and event shapes of any set of momenta. docs/analysis.md has the definitions.
 * Every function may run on any thread. */
#ifndef KTMERGE_OBSERVABLES_H
#define KTMERGE_OBSERVABLES_H

#include "ktmerge/event.h"
#include "ktmerge/status.h"

/* y23, y34, y45 and y56. */
enum { KTM_JET_LEVELS = 4 };
/* More momenta are refused: the cost rises faster than their square. */
enum { KTM_MAX_OBSERVED = 5000 };

typedef enum { KTM_DURHAM, KTM_CAMBRIDGE } ktm_jet_algorithm;

typedef struct {
  /* Element k: the y_cut below which there are first more than k + 2 jets; 0 if there is none. */
  double durham_y[KTM_JET_LEVELS], cambridge_y[KTM_JET_LEVELS];
  double thrust, one_minus_thrust, major, minor, oblateness;
  double thrust_axis[3], major_axis[3], minor_axis[3];
  double c_parameter, d_parameter;
  /* Squared hemisphere masses over the squared energy. */
  double heavy_jet_mass, light_jet_mass, jet_mass_difference;
  double wide_broadening, narrow_broadening, total_broadening, broadening_difference;
  /* Cosines; the first and third are absolute. NaN unless the event has four Durham jets at
   * y_cut = 0.008, each above 3 GeV. */
  double bengtsson_zerwas, korner_schierholz_willrodt, nachtmann_reiter, alpha34;
  double multiplicity;
} ktm_observables;

/* The momenta must be finite and carry some energy. */
KTM_API ktm_status ktm_observe(const ktm_momentum *momenta, size_t count,
                               ktm_observables *observables, ktm_error *error);

/* Exclusive jets in the E scheme, by falling energy. y is relative to the squared energy of the
 * momenta. `jets` has room for `count`, and may be `momenta` itself. */
KTM_API ktm_status ktm_find_jets(const ktm_momentum *momenta, size_t count,
                                 ktm_jet_algorithm algorithm, double y_cut, ktm_momentum *jets,
                                 size_t *jet_count, ktm_error *error);

#endif
