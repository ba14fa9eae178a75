#include <machosim/machosim.h>

#include <iostream>
#include <stdexcept>

int main() {
  for (const machosim::Rates& found : machosim::run({{"target", "all"}, {"samples", "1e6"}})) {
    std::cout << found.target << ' ' << found.rate.value << ' ' << found.passed << '\n';
  }
  try {
    machosim::call("analytic", {{"beta", "2"}});
  } catch (const std::invalid_argument& error) {
    std::cout << error.what() << '\n';
  }
}
