// NOLINTBEGIN(bugprone-suspicious-include)
#include "bonds/bonding.cpp"
#include "bonds/joints.cpp"
#include "ranks/channel.cpp"
#include "ranks/exchange.cpp"
#include "ranks/parcel.cpp"
#include "ranks/stepping.cpp"
// NOLINTEND(bugprone-suspicious-include)
