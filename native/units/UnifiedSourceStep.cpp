// NOLINTBEGIN(bugprone-suspicious-include)
#include "step/composed_sweep.cpp"
#include "step/edits.cpp"
#include "step/ledger.cpp"
#include "step/subdomain.cpp"
#include "step/sweep.cpp"
#include "step/sweep_walls.cpp"
// NOLINTEND(bugprone-suspicious-include)
