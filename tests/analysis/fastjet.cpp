#include "fastjet.h"

#include <fastjet/ClusterSequence.hh>
#include <fastjet/EECambridgePlugin.hh>

using namespace fastjet;

static ClusterSequence cluster(const ktm_momentum *momenta, size_t count,
                               const JetDefinition &definition) {
  ClusterSequence::set_fastjet_banner_stream(nullptr);
  std::vector<PseudoJet> particles(count);
  for (size_t i = 0; i < count; i++)
    particles[i].reset(momenta[i].px, momenta[i].py, momenta[i].pz, momenta[i].e);
  return {particles, definition};
}

size_t fastjet_jets(const ktm_momentum *momenta, size_t count, ktm_jet_algorithm algorithm,
                    double y_cut, ktm_momentum *jets) {
  EECambridgePlugin cambridge(y_cut);
  bool durham = algorithm == KTM_DURHAM;
  ClusterSequence sequence =
      cluster(momenta, count, durham ? JetDefinition(ee_kt_algorithm) : JetDefinition(&cambridge));
  size_t found = 0;
  for (const PseudoJet &jet :
       sorted_by_E(durham ? sequence.exclusive_jets_ycut(y_cut) : sequence.inclusive_jets()))
    jets[found++] = {jet.E(), jet.px(), jet.py(), jet.pz()};
  return found;
}

double fastjet_durham_y(const ktm_momentum *momenta, size_t count, int n) {
  return cluster(momenta, count, JetDefinition(ee_kt_algorithm)).exclusive_ymerge_max(n);
}
