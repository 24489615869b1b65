#include "host/hadrons/strings/singlet.h"

#include "host/hadrons/particles.h"
#include "host/hadrons/scalar_vectors.h"

/* What goes into the piece on either side. */
static ktm_vec4 share_of(const ktm_singlet *singlet, int i) {
  const bool is_end = !ktm_is_loop(singlet) && (i == 0 || i == singlet->count - 1);
  return scale4(is_end ? 1 : 0.5, ktm_vec4_of(singlet->partons[i]));
}

void ktm_join_close_partons(ktm_singlet *singlet, double least_mass) {
  const double first_mass = ktm_parton_mass(singlet->end[0]),
               last_mass = ktm_parton_mass(singlet->end[1]);
  ktm_momentum *partons = singlet->partons;
  while (singlet->count > 2) {
    const int last = singlet->count - 1;
    double least = least_mass;
    int closest = -1;
    for (int i = 0; i < last + ktm_is_loop(singlet); i++) {
      const int next = i == last ? 0 : i + 1;
      const ktm_vec4 piece = add4(share_of(singlet, i), share_of(singlet, next));
      const double excess = ktm_mass_of(piece) - (i == 0) * first_mass - (next == last) * last_mass;
      closest = excess < least ? i : closest;
      least = excess < least ? excess : least;
    }
    if (closest < 0) return;
    const int kept = closest == last ? 0 : closest, removed = closest == last ? last : closest + 1;
    partons[kept] =
        ktm_momentum_of(add4(ktm_vec4_of(partons[kept]), ktm_vec4_of(partons[removed])));
    memmove(&partons[removed], &partons[removed + 1], (size_t)(last - removed) * sizeof *partons);
    singlet->count--;
  }
}
