// NOLINTBEGIN(bugprone-suspicious-include)
#include "structures/cell_forces.cpp"
#include "structures/star.cpp"
#include "structures/structure.cpp"
#include "structures/webs.cpp"
// NOLINTEND(bugprone-suspicious-include)
