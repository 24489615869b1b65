/* The thrust axis lies along the longest sum of the momenta with signs, and the best signs are the
 * two sides of a plane. A bound settles the signs of nearly all particles; planes through each of
 * the others are then turned through all their positions. */
#include "host/analysis/thrust.h"

#include "host/analysis/scratch.h"
#include "host/base/error.h"

#include <stdbool.h>

typedef struct {
  ktm_vec3 p;
  double angle; /* rises with the azimuth, over half a turn */
} spoke;

ktm_momentum_tensor ktm_momentum_tensor_of(const ktm_momentum *momenta, size_t count) {
  ktm_momentum_tensor t = {0};
  for (size_t i = 0; i < count; i++) {
    ktm_vec3 p = ktm_spatial(momenta[i]), n = ktm_direction(p);
    t.x = add3(t.x, scale3(n.x, p));
    t.y = add3(t.y, scale3(n.y, p));
    t.z = add3(t.z, scale3(n.z, p));
  }
  double trace = t.x.x + t.y.y + t.z.z, scale = trace > 0 ? 1 / trace : 0;
  return (ktm_momentum_tensor){scale3(scale, t.x), scale3(scale, t.y), scale3(scale, t.z), trace};
}

static ktm_vec3 apply(const ktm_momentum_tensor *t, ktm_vec3 a) {
  return vec3(dot3(t->x, a), dot3(t->y, a), dot3(t->z, a));
}

static ktm_vec3 along(ktm_vec3 axis, ktm_vec3 p) {
  return scale3(copysign(1, dot3(axis, p)), p);
}

static ktm_vec3 signed_sum(const ktm_momentum *momenta, size_t count, ktm_vec3 axis) {
  ktm_vec3 sum = {0};
  for (size_t i = 0; i < count; i++)
    sum = add3(sum, along(axis, ktm_spatial(momenta[i])));
  return sum;
}

static ktm_vec3 longer(ktm_vec3 a, ktm_vec3 b) {
  return norm2(a) > norm2(b) ? a : b;
}

static int compare_spokes(const void *a, const void *b) {
  double first = ((const spoke *)a)->angle, second = ((const spoke *)b)->angle;
  return (first > second) - (first < second);
}

static void sort_spokes(spoke *spokes, size_t count) {
  if (count > KTM_STACK_PARTICLES) {
    qsort(spokes, count, sizeof *spokes, compare_spokes);
    return;
  }
  for (size_t i = 1; i < count; i++) {
    spoke moved = spokes[i];
    size_t at = i;
    for (; at > 0 && spokes[at - 1].angle > moved.angle; at--)
      spokes[at] = spokes[at - 1];
    spokes[at] = moved;
  }
}

/* The longest signed sum over the planes that hold the unit vector `pivot`. `loose` lies in all of
 * them, so it takes either sign. */
static ktm_vec3 turn_plane(spoke *spokes, size_t count, ktm_vec3 pivot, ktm_vec3 loose) {
  ktm_vec3 u, v, sum = {0};
  complete_frame(pivot, &u, &v);
  /* An odd start, so that a planar event in a coordinate plane does not lie on the first plane. */
  ktm_vec3 across = add3(scale3(0.6, u), scale3(0.8, v)), normal = cross3(pivot, across);
  for (size_t i = 0; i < count; i++) {
    ktm_vec3 p = along(normal, spokes[i].p);
    double x = dot3(p, across), size = fabs(x) + dot3(p, normal);
    spokes[i] = (spoke){p, size > 0 ? -x / size : 0};
    sum = add3(sum, p);
  }
  sort_spokes(spokes, count);
  ktm_vec3 best = add3(sum, along(sum, loose));
  for (size_t i = 0; i < count; i++) {
    sum = sub3(sum, scale3(2, spokes[i].p));
    best = longer(add3(sum, along(sum, loose)), best);
  }
  return best;
}

/* By Cauchy-Schwarz, an axis n reaches at most T^2 = n.t.n. So one that beats `thrust` lies within
 * a cone about the tensor's main axis; this is the squared sine of its opening. */
static double cone_opening(const ktm_momentum_tensor *t, ktm_vec3 axis, double thrust2) {
  ktm_vec3 image = apply(t, axis);
  double diagonal = dot3(axis, image);
  double off_diagonal = sqrt(norm2(sub3(image, scale3(diagonal, axis))));
  const double rounding = 1e-12;
  return diagonal > 0.5 ? (diagonal + off_diagonal - thrust2 + rounding) / (2 * diagonal - 1) : 2;
}

/* The particles whose side is open, then the signed sum of all others. Returns how many. */
static size_t reduce(const ktm_momentum *momenta, size_t count, const ktm_momentum_tensor *t,
                     ktm_vec3 *open) {
  ktm_vec3 axis = longer(t->x, longer(t->y, t->z));
  for (int k = 0; k < 4; k++)
    axis = apply(t, axis);
  axis = unit3(axis);
  double thrust2 = norm2(signed_sum(momenta, count, axis)) / square(t->scalar_sum);
  double sine2 = cone_opening(t, axis, thrust2);
  ktm_vec3 settled = {0};
  size_t found = 0;
  for (size_t i = 0; i < count; i++) {
    ktm_vec3 p = ktm_spatial(momenta[i]);
    if (square(dot3(p, axis)) >= sine2 * norm2(p))
      settled = add3(settled, along(axis, p));
    else
      open[found++] = p;
  }
  if (found < count) open[found++] = settled;
  return found;
}

static ktm_vec3 thrust_axis(const ktm_momentum *momenta, size_t count, const ktm_momentum_tensor *t,
                            ktm_vec3 *open, spoke *spokes) {
  size_t found = reduce(momenta, count, t, open);
  if (found == 1) return ktm_direction(open[0]);
  /* The best plane can be moved until it holds two vectors, so one need not be a pivot. */
  ktm_vec3 best = {0};
  for (size_t i = 0; i + 1 < found; i++) {
    for (size_t k = 0; k + 1 < found; k++)
      spokes[k].p = open[k + (k >= i)];
    best = longer(turn_plane(spokes, found - 1, ktm_direction(open[i]), open[i]), best);
  }
  /* A particle parallel to a pivot has no side there. It gets one here. */
  return ktm_direction(signed_sum(momenta, count, best));
}

static ktm_vec3 major_axis(const ktm_momentum *momenta, size_t count, ktm_vec3 thrust,
                           spoke *spokes) {
  ktm_vec3 u, v;
  complete_frame(thrust, &u, &v);
  for (size_t i = 0; i < count; i++) {
    ktm_vec3 p = ktm_spatial(momenta[i]);
    spokes[i].p = vec3(dot3(p, u), dot3(p, v), 0);
  }
  ktm_vec3 sum = turn_plane(spokes, count, vec3(0, 0, 1), vec3(0, 0, 0));
  return norm2(sum) > 0 ? unit3(add3(scale3(sum.x, u), scale3(sum.y, v))) : u;
}

ktm_status ktm_thrust_axes(const ktm_momentum *momenta, size_t count,
                           const ktm_momentum_tensor *tensor, ktm_vec3 axes[3], ktm_error *error) {
  ktm_vec3 open_stack[KTM_STACK_PARTICLES], *open = KTM_SCRATCH(open_stack, count);
  spoke spoke_stack[KTM_STACK_PARTICLES], *spokes = KTM_SCRATCH(spoke_stack, count);
  bool allocated = open && spokes;
  if (allocated) {
    axes[0] = thrust_axis(momenta, count, tensor, open, spokes);
    axes[1] = major_axis(momenta, count, axes[0], spokes);
    axes[2] = cross3(axes[0], axes[1]);
  }
  ktm_scratch_free(open, open_stack);
  ktm_scratch_free(spokes, spoke_stack);
  return allocated ? KTM_OK : ktm_out_of_memory(error);
}
