/* All that is fitted in the shower and the matched scheme, apart from the tunes. Both constants are
 * beyond NLL. `./dev study fit_shower_constants` fits them again: docs/shower.md. */
#ifndef KTM_KERNELS_WEIGHTS_FITTED_CONSTANTS_H
#define KTM_KERNELS_WEIGHTS_FITTED_CONSTANTS_H

/* On the angle2 at which a new gluon starts to radiate. With it a hard gluon branches as often in
 * the shower as in the amplitudes, and so keeps its rate when y_ini moves. The study builds with
 * other values. */
#ifndef KTM_GLUON_CONE_FACTOR
#define KTM_GLUON_CONE_FACTOR 0.83
#endif

/* The gluons above the veto that the shower keeps near one hard node, over alpha_s. */
#define KTM_ABSORBED_GLUONS_PER_NODE 0.3

#endif
