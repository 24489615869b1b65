/* The clustering tree and the weights of a state of your own. */
#include <ktmerge/ktmerge.h>

#include <stdio.h>

enum { PARTONS = 3, WEIGHTS = 3 };

int main(void) {
  const int32_t ids[PARTONS] = {2, -2, 21};
  const ktm_momentum momenta[PARTONS] = {{50, 30, 0, 40}, {40, 0, 0, -40}, {30, -30, 0, 0}};
  ktm_node node;
  double weights[WEIGHTS];
  ktm_error error;
  ktm_settings *settings = NULL;
  ktm_weigher *weigher = NULL;
  int failed = ktm_cluster(PARTONS, 1, ids, momenta, &node, &error) ||
               ktm_settings_alloc(&settings, &error) ||
               ktm_settings_set(settings, "energy", "120", &error) ||
               ktm_settings_set(settings, "scheme", "ckkw", &error) ||
               ktm_settings_set(settings, "weights", "mur=0.5,mur=2", &error) ||
               ktm_weigher_alloc(settings, &weigher, &error) ||
               ktm_weigher_evaluate(weigher, PARTONS, 1, ids, momenta, weights, &error);
  if (failed) {
    fprintf(stderr, "%s\n", error.message);
  } else {
    printf("parton %d joins parton %d at %.2f GeV\n", node.removed, node.kept, node.scale);
    for (int i = 0; i < WEIGHTS; i++)
      printf("%-8s %.5f\n", ktm_weigher_name(weigher, i), weights[i]);
  }
  ktm_weigher_free(weigher);
  ktm_settings_free(settings);
  return failed;
}
