// NOLINTBEGIN(bugprone-suspicious-include)
#include "search/grid.cpp"
#include "search/neighbours.cpp"
#include "search/pair_lists.cpp"
#include "search/wall_lists.cpp"
// NOLINTEND(bugprone-suspicious-include)
