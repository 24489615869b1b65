#include "tests/support/literal_nll.h"
#include "tests/support/settings.h"

#include <criterion/criterion.h>
#include <math.h>

static ktm_weigher *weigher_of(ktm_settings *settings) {
  ktm_weigher *weigher;
  ktm_error error;
  cr_assert_eq(ktm_weigher_alloc(settings, &weigher, &error), KTM_OK, "%s", error.message);
  ktm_settings_free(settings);
  return weigher;
}

/* The last weight of the settings against the literal model, on states of up to six partons. */
static void expect_literal_weights(ktm_settings *settings, literal_model model, bool highest) {
  ktm_weigher *weigher = weigher_of(settings);
  gsl_rng *rng = gsl_rng_alloc(gsl_rng_mt19937);
  const int last = ktm_weigher_count(weigher) - 1;
  int resolved = 0;
  for (int i = 0; i < 100; i++) {
    double range = model.process.energy - model.process.min_energy, weights[KTM_MAX_WEIGHTS];
    test_state state =
        random_state(rng, 2 + i % 5, model.process.energy - range * gsl_rng_uniform(rng));
    cr_assert_eq(
        ktm_weigher_evaluate(weigher, state.partons, 1, state.id, state.momentum, weights, NULL),
        KTM_OK);
    ktm_node nodes[KTM_MAX_NODES];
    model.end_at_softest_node = highest && state.partons == 6;
    bool passes = literal_smallest_kt2(&state) > pow(model.merging_scale, 2);
    double expected = passes ? literal_weight(&model, &state, nodes) : 0;
    cr_assert_float_eq(weights[last], expected, 1e-8 * expected, "%s",
                       ktm_weigher_name(weigher, last));
    resolved += passes && state.partons == 6;
  }
  cr_expect_gt(resolved, 3);
  gsl_rng_free(rng);
  ktm_weigher_free(weigher);
}

static literal_model model_at_alpha_s(double alpha_s) {
  literal_model model = literal_model_of(91.1876, 3e-4);
  model.process.alpha_s = alpha_s;
  model.coupling = ktm_coupling_of(&model.process);
  return model;
}

static ktm_settings *with_weight(const char *flags) {
  return given_settings(KTM_COMMAND_RUN, "--y-ini 3e-4 --scheme ckkw --weights %s", flags);
}

#define EXPECT_SCHEME(name, change)                                                                \
  do {                                                                                             \
    literal_model model = model_at_alpha_s(0.118);                                                 \
    (change);                                                                                      \
    expect_literal_weights(with_weight(name), model, strstr(name, "highest") != NULL);             \
  } while (0)

Test(schemes, variants_are_what_their_names_say) {
  EXPECT_SCHEME("ckkw-cmw", model.cmw = true);
  EXPECT_SCHEME("ckkw-ll", model.leading_log = true);
  EXPECT_SCHEME("ckkw-uncapped", model.uncapped = true);
  EXPECT_SCHEME("ckkw-no-sudakov", model.no_sudakov = true);
  EXPECT_SCHEME("ckkw-fixed-coupling",
                model.fixed_alpha_s = ktm_alpha_s(&model.coupling, model.merging_scale));
}

Test(schemes, variations_combine_with_any_scheme) {
  EXPECT_SCHEME("mur=0.5", model.scale_factor = 0.5);
  EXPECT_SCHEME("nodal=0.5", model.node_factor = 0.5);
  EXPECT_SCHEME("alpha-s=0.125", model = model_at_alpha_s(0.125));
  EXPECT_SCHEME("CKKW_CMW:mur=2:nodal=2",
                (model.cmw = true, model.scale_factor = model.node_factor = 2));
}

Test(schemes, highest_multiplicity_ends_the_sudakov_factors_at_the_softest_node) {
  EXPECT_SCHEME("ckkw-highest", model.uncapped = false);
  EXPECT_SCHEME("ckkw-uncapped:nodal=0.7 --highest-multiplicity",
                (model.uncapped = true, model.node_factor = 0.7));
  EXPECT_SCHEME("ckkw-no-sudakov --highest-multiplicity", model.no_sudakov = true);
}

Test(schemes, follow_the_energy_that_isr_leaves) {
  EXPECT_SCHEME("ckkw-cmw --isr --min-energy 50",
                (model.cmw = true, model.process.min_energy = 50));
}

Test(schemes, follow_the_energy_of_spread_beams) {
  EXPECT_SCHEME("ckkw-cmw --beam-spread 0.01", (model.cmw = true, model.process.min_energy = 89));
}

static double without_sudakov(void *context, const ktm_clustered_state *state) {
  (void)context;
  double weight = 1;
  for (int i = 0; i < state->partons - 2; i++)
    weight *= state->alpha_s[i];
  return weight;
}

/* Rebuilds the paper's weight from the state that a callback sees. */
static double from_the_state(void *context, const ktm_clustered_state *state) {
  test_state copy = {.partons = state->partons};
  memcpy(copy.id, state->ids, state->partons * sizeof *copy.id);
  memcpy(copy.momentum, state->momenta, state->partons * sizeof *copy.momentum);
  ktm_node nodes[KTM_MAX_NODES];
  literal_weight(context, &copy, nodes);
  for (int i = 0; i < state->partons - 2; i++)
    cr_expect(fabs(nodes[i].scale - state->nodes[i].scale) < 1e-9 &&
              nodes[i].kept == state->nodes[i].kept);
  return state->sudakov * without_sudakov(NULL, state);
}

Test(schemes, a_callback_sees_the_tree_and_the_factors_of_ckkw) {
  literal_model model = model_at_alpha_s(0.118);
  ktm_settings *settings = with_weight("mine");
  cr_assert_eq(ktm_settings_add_scheme(settings, "Mine", from_the_state, &model, NULL), KTM_OK);
  expect_literal_weights(settings, model, false);

  settings = with_weight("mine:mur=2:nodal=0.7");
  cr_assert_eq(ktm_settings_add_scheme(settings, "mine", without_sudakov, NULL, NULL), KTM_OK);
  const char *const bad_names[] = {"mine", "ckkw", "", "a,b", "a<b", "mur=2", NULL};
  for (size_t i = 0; i < sizeof bad_names / sizeof *bad_names; i++)
    cr_expect_eq(ktm_settings_add_scheme(settings, bad_names[i], without_sudakov, NULL, NULL),
                 KTM_BAD_INPUT);
  model.no_sudakov = true;
  model.scale_factor = 2;
  model.node_factor = 0.7;
  expect_literal_weights(settings, model, false);
}

Test(schemes, bad_names_are_refused_with_the_cause) {
  const char *const cases[][2] = {{"--scheme ckwk", "nearest is 'ckkw'"},
                                  {"--weights muf=2", "unknown variation 'muf'"},
                                  {"--weights mur=0", "from 0.1 to 10"},
                                  {"--weights ckkw:mur", "from 0.1 to 10"},
                                  {"--weights mur=2:mur=3", "twice"},
                                  {"--scheme ckkw,apacic", "one scheme"},
                                  {"--scheme ckkw --weights ckkw-highest", "another shower"},
                                  {"--weights ckkw-start-at-q1,ckkw-highest", "another shower"},
                                  {"--rescale born --min-partons 3", "min-partons"}};
  for (size_t i = 0; i < sizeof cases / sizeof *cases; i++)
    expect_refused_flags(KTM_COMMAND_RUN, cases[i][0], cases[i][1]);
}

Test(schemes, a_scheme_that_can_carry_the_weights_stands_in_for_the_default) {
  ktm_settings *settings = resolved_settings(KTM_COMMAND_RUN, "--weights ckkw-start-at-q1:mur=2");
  cr_expect_str_eq(settings->weighting.scheme, "ckkw-start-at-q1");
  ktm_settings_free(settings);
}

Test(points, the_first_pair_is_never_joined_and_gluons_at_rest_do_no_harm) {
  const int32_t three[] = {1, -1, 21}, four[] = {1, -1, 2, -2};
  const ktm_momentum close[] = {{5, 3, 0, 4}, {13, -5, 0, 12}, {sqrt(260), 2, 0, -16}};
  const ktm_momentum crossed[] = {{1, 1, 0, 0}, {1, -1, 0, 0}, {9, 0, 9, 0}, {9, 0, -9, 0}};
  ktm_node nodes[2];
  cr_assert_eq(ktm_cluster(3, 1, three, close, nodes, NULL), KTM_OK);
  cr_expect(nodes[0].kind == KTM_Q_TO_QG && nodes[0].kept == 0 && nodes[0].removed == 2);
  cr_expect_float_eq(nodes[0].scale, sqrt(50 * (1 + 58 / (5 * sqrt(260)))), 1e-12);
  cr_assert_eq(ktm_cluster(4, 1, four, crossed, nodes, NULL), KTM_OK);
  cr_expect(nodes[0].kind == KTM_G_TO_QQ && nodes[0].scale == 2 && isfinite(nodes[1].scale));
}

static void expect_refused_point(const ktm_weigher *weigher, int partons, const int32_t *ids,
                                 double energy, double pz, const char *words) {
  const ktm_momentum momenta[] = {{energy / 2, 0, 0, pz}, {energy / 2, 0, 0, -pz}};
  ktm_error error;
  double weight;
  cr_assert_eq(ktm_weigher_evaluate(weigher, partons, 1, ids, momenta, &weight, &error),
               KTM_BAD_INPUT);
  cr_expect(strstr(error.message, words), "%s", error.message);
}

Test(points, bad_ones_are_refused_with_the_cause) {
  ktm_weigher *weigher = weigher_of(given_settings(KTM_COMMAND_RUN, "--scheme ckkw --energy 100"));
  expect_refused_point(weigher, 2, (const int32_t[]){1, -2}, 100, 50, "flavour");
  expect_refused_point(weigher, 2, (const int32_t[]){1, -1}, 90, 45, "set energy");
  expect_refused_point(weigher, 2, (const int32_t[]){1, -1}, 100, NAN, "finite");
  expect_refused_point(weigher, 2, (const int32_t[]){1, -1}, 100, 45, "off shell");
  expect_refused_point(weigher, 7, NULL, 100, 50, "max-partons");
  ktm_weigher_free(weigher);
  ktm_settings *settings = with_weight("apacic");
  cr_expect_eq(ktm_weigher_alloc(settings, &weigher, NULL), KTM_BAD_INPUT);
  ktm_settings_free(settings);
}
