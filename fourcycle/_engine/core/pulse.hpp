// Lets Ctrl-C and the progress report into long loops.
#pragma once

#include "core/team.hpp"

namespace fourcycle {

// For a loop on the caller's thread, outside a sweep.
class Pulse {
public:
    explicit Pulse(const Monitor& monitor) : monitor_(monitor) {}

    double fraction = 0;  // Of the work that is done.

    // Notes some steps of about a nanosecond each. It throws if the work is to stop.
    FOURCYCLE_INLINE void beat(uint64_t steps) {
        steps_ += steps;
        if (steps_ > kStepsBetweenPolls) poll();
    }

private:
    static constexpr uint64_t kStepsBetweenPolls = 1 << 23;

    FOURCYCLE_RARE void poll() {
        steps_ = 0;
        if (monitor_.poll && monitor_.poll(monitor_.context, fraction)) throw Interrupted();
    }

    Monitor monitor_;
    uint64_t steps_ = 0;
};

// The same for a worker within one long item of a team's run. It cannot throw, so it says when to stop.
class Watch {
public:
    explicit Watch(Team& team) : team_(team) {}

    FOURCYCLE_INLINE bool stops_after(uint64_t steps) {
        steps_ += steps;
        if (steps_ < kStepsBetweenLooks) return false;
        if (team_.stopping()) return true;
        steps_ = 0;
        return false;
    }

private:
    static constexpr uint64_t kStepsBetweenLooks = 1 << 18;

    Team& team_;
    uint64_t steps_ = 0;
};

}  // namespace fourcycle
