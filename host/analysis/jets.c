/* The Durham (hep-ph/0109231, eq. 1.1) and Cambridge (hep-ph/9707323) algorithms, in the E scheme.
 * In both, the next pair is an object and its nearest neighbour in angle, so keeping those makes
 * the cost quadratic (Cacciari and Salam, hep-ph/0512210). */
#include "host/analysis/jets.h"

#include "host/analysis/momentum.h"
#include "host/analysis/scratch.h"
#include "host/base/error.h"

/* A Cambridge scan ends here: it would take the loss of three jets to change a rate again. */
enum { LAST_CAMBRIDGE_JETS = KTM_MOST_JETS + 2 };

typedef struct {
  ktm_momentum momentum;
  ktm_vec3 direction;
  double nearest; /* the gap to the nearest object, tagged with its index */
} object;

/* One Cambridge step, with what undoing it needs. */
typedef struct {
  ktm_momentum kept_momentum, removed_momentum;
  int kept, removed;
  double merged_y; /* negative if the removed object became a jet */
} cambridge_step;

typedef struct {
  object *objects;
  int count;
  double inverse_s;
  object stack[KTM_STACK_PARTICLES];
} clustering;

/* A tag in the last bits of a positive number makes the search for the smallest one a plain
 * minimum, with no branch to mispredict. It decides between numbers that agree to 12 digits. */
enum { NO_TAG = 8191 };
_Static_assert((int)KTM_MAX_OBSERVED < (int)NO_TAG, "every index is a tag");
#define NEAR 1e-100 /* keeps a tagged zero from being a slow, subnormal number */
#define FAR 1e300

static inline double tagged(double value, int tag) {
  uint64_t bits;
  memcpy(&bits, &value, sizeof bits);
  bits = (bits & ~(uint64_t)NO_TAG) | (uint64_t)tag;
  memcpy(&value, &bits, sizeof bits);
  return value;
}

static inline int tag_of(double value) {
  uint64_t bits;
  memcpy(&bits, &value, sizeof bits);
  return (int)(bits & NO_TAG);
}

/* 2 (1 - cos) */
static inline double gap_between(ktm_vec3 a, ktm_vec3 b) {
  return norm2(sub3(a, b));
}

static void set_momentum(object *o, ktm_momentum momentum) {
  o->momentum = momentum;
  o->direction = ktm_direction(ktm_spatial(momentum));
}

/* Finds the neighbour of i among the first `end` objects, and offers i to them. */
static inline void meet(object *objects, int i, int end) {
  ktm_vec3 direction = objects[i].direction;
  double nearest = FAR;
  for (int k = 0; k < end; k++) {
    if (k == i) continue;
    double gap = gap_between(direction, objects[k].direction) + NEAR;
    nearest = lane_min(tagged(gap, k), nearest);
    objects[k].nearest = lane_min(tagged(gap, i), objects[k].nearest);
  }
  objects[i].nearest = nearest;
}

static void find_neighbours(clustering *c) {
  for (int i = 0; i < c->count; i++)
    meet(c->objects, i, i);
}

static ktm_status start(clustering *c, const ktm_momentum *momenta, size_t count,
                        ktm_error *error) {
  c->objects = KTM_SCRATCH(c->stack, count);
  if (!c->objects) return ktm_out_of_memory(error);
  c->count = (int)count;
  c->inverse_s = 1 / square(ktm_total_energy(momenta, count));
  for (size_t i = 0; i < count; i++)
    set_momentum(&c->objects[i], momenta[i]);
  find_neighbours(c);
  return KTM_OK;
}

/* The last object takes the place of `removed`. `changed` has a new momentum, or is `removed`. */
static void drop(clustering *c, int removed, int changed) {
  object *objects = c->objects;
  int last = --c->count;
  objects[removed] = objects[last];
  for (int i = 0; i < last; i++) {
    int neighbour = tag_of(objects[i].nearest);
    int orphan = -((neighbour == removed) | (neighbour == changed)) & NO_TAG;
    objects[i].nearest =
        tagged(objects[i].nearest, (neighbour == last ? removed : neighbour) | orphan);
  }
  if (changed != removed) meet(objects, changed == last ? removed : changed, last);
  /* An orphan that `changed` has come closer to than its old neighbour was is settled by now. */
  for (int i = 0; i < last; i++)
    if (tag_of(objects[i].nearest) == NO_TAG) meet(objects, i, last);
}

static void merge(clustering *c, int kept, int removed) {
  object *objects = c->objects;
  set_momentum(&objects[kept], ktm_momentum_sum(objects[kept].momentum, objects[removed].momentum));
  drop(c, removed, kept);
}

static int neighbour_of(const clustering *c, int i) {
  return tag_of(c->objects[i].nearest);
}

static double resolution(const clustering *c, int i, int j) {
  const object *a = &c->objects[i], *b = &c->objects[j];
  return square(lane_min(a->momentum.e, b->momentum.e)) * gap_between(a->direction, b->direction) *
         c->inverse_s;
}

/* The softer object of the next pair. */
static int next_durham(const clustering *c, double *y) {
  double smallest = FAR;
  for (int i = 0; i < c->count; i++)
    smallest =
        lane_min(tagged(square(c->objects[i].momentum.e) * c->objects[i].nearest, i), smallest);
  int next = tag_of(smallest);
  *y = resolution(c, next, neighbour_of(c, next));
  return next;
}

static void insert_by_energy(ktm_momentum *jets, size_t count, ktm_momentum jet) {
  for (; count > 0 && jets[count - 1].e < jet.e; count--)
    jets[count] = jets[count - 1];
  jets[count] = jet;
}

/* Adds the remaining objects to `count` sorted jets. */
static size_t collect(const clustering *c, ktm_momentum *jets, size_t count) {
  for (int i = 0; i < c->count; i++)
    insert_by_energy(jets, count++, c->objects[i].momentum);
  return count;
}

ktm_status ktm_durham_steps(const ktm_momentum *momenta, size_t count, ktm_jet_steps *steps,
                            ktm_momentum *four, ktm_error *error) {
  clustering c;
  KTM_TRY(start(&c, momenta, count, error));
  steps->count = 0;
  double largest = 0;
  while (c.count > 2) {
    double y;
    int next = next_durham(&c, &y);
    largest = lane_max(y, largest);
    if (c.count == 4 && four) collect(&c, four, 0);
    if (c.count <= KTM_MOST_JETS) {
      steps->y[c.count - 3] = largest;
      steps->jets[c.count - 3] = c.count;
      steps->count++;
    }
    if (c.count == 3) break;
    merge(&c, neighbour_of(&c, next), next);
  }
  ktm_scratch_free(c.objects, c.stack);
  return KTM_OK;
}

/* Takes the pair at the smallest angle: merges it, or lets the softer one go as a jet. */
static cambridge_step step_cambridge(clustering *c, double y_cut) {
  const object *objects = c->objects;
  double smallest = FAR;
  for (int i = 0; i < c->count; i++)
    smallest = lane_min(objects[i].nearest, smallest);
  int first = tag_of(smallest), second = neighbour_of(c, first);
  int soft = objects[first].momentum.e < objects[second].momentum.e ? first : second;
  int hard = first + second - soft;
  cambridge_step step = {objects[hard].momentum, objects[soft].momentum, hard, soft,
                         resolution(c, soft, hard)};
  if (step.merged_y < y_cut) {
    merge(c, hard, soft);
  } else {
    step.merged_y = -1;
    drop(c, soft, soft);
  }
  return step;
}

/* Leaves the neighbours to be found again. */
static void undo_cambridge(clustering *c, const cambridge_step *step) {
  c->objects[c->count++] = c->objects[step->removed];
  set_momentum(&c->objects[step->removed], step->removed_momentum);
  set_momentum(&c->objects[step->kept], step->kept_momentum);
}

static void add_step(ktm_jet_steps *steps, double y, int jets) {
  jets = jets < 2 ? 2 : (jets > KTM_MOST_JETS ? KTM_MOST_JETS : jets);
  if (jets == (steps->count > 0 ? steps->jets[steps->count - 1] : 2)) return;
  steps->y[steps->count] = y;
  steps->jets[steps->count++] = jets;
}

/* A clustering holds for every y_cut down to the largest y that it merged (Bentvelsen and Meyer,
 * hep-ph/9803322). The next one repeats its steps up to that merging, so it starts from there. */
static void scan_cambridge(clustering *c, cambridge_step *history, ktm_jet_steps *steps) {
  int taken = 0;
  for (double y_cut = INFINITY; steps->count < KTM_MAX_JET_STEPS;) {
    while (c->count > 1)
      history[taken++] = step_cambridge(c, y_cut);
    int jets = 1, largest = 0;
    double next_cut = 0;
    for (int k = 0; k < taken; k++) {
      jets += history[k].merged_y < 0;
      largest = history[k].merged_y > next_cut ? k : largest;
      next_cut = lane_max(history[k].merged_y, next_cut);
    }
    add_step(steps, y_cut, jets);
    if (jets >= LAST_CAMBRIDGE_JETS || next_cut == 0) return;
    y_cut = next_cut;
    while (taken > largest)
      undo_cambridge(c, &history[--taken]);
    find_neighbours(c);
  }
}

ktm_status ktm_cambridge_steps(const ktm_momentum *momenta, size_t count, ktm_jet_steps *steps,
                               ktm_error *error) {
  clustering c;
  KTM_TRY(start(&c, momenta, count, error));
  cambridge_step stack[KTM_STACK_PARTICLES], *history = KTM_SCRATCH(stack, count);
  ktm_status status = history ? KTM_OK : ktm_out_of_memory(error);
  steps->count = 0;
  if (history) scan_cambridge(&c, history, steps);
  ktm_scratch_free(history, stack);
  ktm_scratch_free(c.objects, c.stack);
  return status;
}

int ktm_jets_at(const ktm_jet_steps *steps, double y_cut) {
  int jets = 2;
  for (int k = 0; k < steps->count && y_cut < steps->y[k]; k++)
    jets = steps->jets[k];
  return jets;
}

double ktm_jet_resolution(const ktm_jet_steps *steps, int n) {
  for (int k = 0; k < steps->count; k++)
    if (steps->jets[k] > n) return steps->y[k];
  return 0;
}

ktm_status ktm_check_momenta(const ktm_momentum *momenta, size_t count, ktm_error *error) {
  if (count > KTM_MAX_OBSERVED)
    return ktm_fail(error, KTM_BAD_INPUT, "%zu particles are too many to analyse; the limit is %d",
                    count, KTM_MAX_OBSERVED);
  /* Far beyond any collider, and small enough that no product below overflows. */
  const double largest = 1e30;
  for (size_t i = 0; i < count; i++)
    if (!(square(momenta[i].e) + norm2(ktm_spatial(momenta[i])) < square(largest)))
      return ktm_fail(error, KTM_BAD_INPUT, "momentum %zu is not a number below %g GeV", i + 1,
                      largest);
  if (!(ktm_total_energy(momenta, count) > 1 / largest))
    return ktm_fail(error, KTM_BAD_INPUT, "the momenta carry no energy");
  return KTM_OK;
}

ktm_status ktm_find_jets(const ktm_momentum *momenta, size_t count, ktm_jet_algorithm algorithm,
                         double y_cut, ktm_momentum *jets, size_t *jet_count, ktm_error *error) {
  if (algorithm != KTM_DURHAM && algorithm != KTM_CAMBRIDGE)
    return ktm_fail(error, KTM_BAD_INPUT, "there is no jet algorithm %d", (int)algorithm);
  if (!(y_cut >= 0)) return ktm_fail(error, KTM_BAD_INPUT, "y_cut must be 0 or more");
  KTM_TRY(ktm_check_momenta(momenta, count, error));
  clustering c;
  KTM_TRY(start(&c, momenta, count, error));
  size_t frozen = 0;
  while (algorithm == KTM_CAMBRIDGE && c.count > 1) {
    cambridge_step step = step_cambridge(&c, y_cut);
    if (step.merged_y < 0) insert_by_energy(jets, frozen++, step.removed_momentum);
  }
  while (c.count > 1) {
    double y;
    int next = next_durham(&c, &y);
    if (y > y_cut) break;
    merge(&c, neighbour_of(&c, next), next);
  }
  *jet_count = collect(&c, jets, frozen);
  ktm_scratch_free(c.objects, c.stack);
  return KTM_OK;
}
