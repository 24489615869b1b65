#include "host/analysis/clustering.h"

#include "host/analysis/momentum.h"
#include "host/base/error.h"
#include "host/base/isa.h"

_Static_assert((int)KTM_MAX_OBSERVED + KTM_BLOCK_ROWS < (int)KTM_NO_TAG, "every row is a tag");
_Static_assert(KTM_STACK_PARTICLES % KTM_BLOCK_ROWS == 0, "the stack has whole blocks");

static inline void set_row(ktm_clustering *c, int row, ktm_momentum momentum) {
  const ktm_vec3 direction = ktm_direction(ktm_spatial(momentum));
  c->momenta[row] = momentum;
  c->rows.x[row] = direction.x;
  c->rows.y[row] = direction.y;
  c->rows.z[row] = direction.z;
  c->rows.factor[row] = c->algorithm == KTM_DURHAM ? square(momentum.e) : 1;
}

static inline void clear_row(const ktm_neighbours *rows, int row) {
  rows->x[row] = KTM_UNUSED_X;
  rows->gap[row] = rows->next_gap[row] = KTM_UNUSED_GAP;
  rows->factor[row] = 1;
}

static inline void copy_row(ktm_clustering *c, int to, int from) {
  const ktm_neighbours *rows = &c->rows;
  c->momenta[to] = c->momenta[from];
  rows->x[to] = rows->x[from];
  rows->y[to] = rows->y[from];
  rows->z[to] = rows->z[from];
  rows->gap[to] = rows->gap[from];
  rows->next_gap[to] = rows->next_gap[from];
  rows->factor[to] = rows->factor[from];
}

static inline ktm_vec3 direction_of(const ktm_neighbours *rows, int row) {
  return vec3(rows->x[row], rows->y[row], rows->z[row]);
}

void ktm_find_neighbours(ktm_clustering *c) {
  c->candidate = c->search->find_all(&c->rows);
}

ktm_status ktm_clustering_start(ktm_clustering *c, const ktm_momentum *momenta, size_t count,
                                ktm_jet_algorithm algorithm, ktm_isa isa, ktm_error *error) {
  static const ktm_neighbour_search *const searches[] =
      KTM_ADDRESS_FOR_EACH_ISA(ktm_neighbour_search);
  const size_t room = (count + KTM_BLOCK_ROWS - 1) / KTM_BLOCK_ROWS * KTM_BLOCK_ROWS;
  double *x = room <= KTM_STACK_PARTICLES
                  ? c->stack
                  : aligned_alloc(KTM_LANE_ALIGNMENT, KTM_CLUSTERING_COLUMNS * room * sizeof *x);
  if (!x) return ktm_out_of_memory(error);
  c->rows = (ktm_neighbours){
      x, x + room, x + 2 * room, x + 3 * room, x + 4 * room, x + 5 * room, (int)count};
  c->momenta = (ktm_momentum *)(x + 6 * room);
  c->search = searches[ktm_isa_resolve(isa)];
  c->algorithm = algorithm;
  c->inverse_s = 1 / square(ktm_total_energy(momenta, count));
  for (size_t row = room - KTM_BLOCK_ROWS; row < room; row++) {
    c->rows.y[row] = c->rows.z[row] = 0;
    clear_row(&c->rows, (int)row);
  }
  for (size_t row = 0; row < count; row++)
    set_row(c, (int)row, momenta[row]);
  ktm_find_neighbours(c);
  return KTM_OK;
}

void ktm_clustering_free(ktm_clustering *c) {
  ktm_scratch_free(c->rows.x, c->stack);
}

ktm_jet_pair ktm_next_pair(ktm_clustering *c) {
  KTM_ASSERT(c->rows.count >= 2);
  const ktm_neighbours *rows = &c->rows;
  while (ktm_tag_of(rows->gap[c->candidate]) == KTM_NO_TAG)
    c->candidate = c->search->find_one(rows, c->candidate);
  const int neighbour = ktm_tag_of(rows->gap[c->candidate]);
  const int first = neighbour < c->candidate ? neighbour : c->candidate;
  const int second = neighbour + c->candidate - first;
  /* Without a branch, which would be mispredicted half of the time. */
  const int soft = second + ((first - second) & -(c->momenta[first].e < c->momenta[second].e));
  const double gap = norm2(sub3(direction_of(rows, first), direction_of(rows, second)));
  return (ktm_jet_pair){soft, first + second - soft,
                        square(c->momenta[soft].e) * gap * c->inverse_s};
}

static inline void remove_row(ktm_clustering *c, int row) {
  const int last = --c->rows.count;
  copy_row(c, row, last);
  clear_row(&c->rows, last);
}

void ktm_merge_pair(ktm_clustering *c, ktm_jet_pair pair) {
  const ktm_momentum sum = ktm_momentum_sum(c->momenta[pair.hard], c->momenta[pair.soft]);
  remove_row(c, pair.soft);
  set_row(c, pair.hard == c->rows.count ? pair.soft : pair.hard, sum);
  c->candidate = c->search->after_merging(&c->rows, pair.soft, pair.hard);
}

void ktm_remove_softer(ktm_clustering *c, ktm_jet_pair pair) {
  remove_row(c, pair.soft);
  c->candidate = c->search->after_removal(&c->rows, pair.soft);
}

void ktm_restore_pair(ktm_clustering *c, ktm_jet_pair pair, ktm_momentum soft, ktm_momentum hard) {
  copy_row(c, c->rows.count++, pair.soft);
  set_row(c, pair.soft, soft);
  set_row(c, pair.hard, hard);
}
