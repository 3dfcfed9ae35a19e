// A cycle is two *halves*: paths from its top that end at the same far vertex, and meet nowhere else.
// A half less its far vertex is a *stem*. `Stems` goes through those of one top, depth first.
//
// A *rule* says which paths are halves. It has a `State` for a path so far, and marks the stem's vertices.
#pragma once

#include "ordered/graph.hpp"

namespace fourcycle {

// Any path that repeats no vertex.
class AnyPath {
public:
    struct State {};

    explicit AnyPath(const OrderedGraph& graph) : marks_(graph.n, Fill::zeros) {}

    // Notes that a vertex has joined the stem, or left it. No path goes to a vertex from `limit` on.
    FOURCYCLE_INLINE void mark(Vertex v, bool /*is_top*/, Vertex /*limit*/, bool joins) { marks_[v] = joins; }

    // Whether the stem may go on through this entry of its last vertex. If so, it updates the state.
    FOURCYCLE_INLINE bool admits(const Vertex* entry, State&) const { return !marks_[*entry]; }

    // Not zero if the other half may not pass through this vertex.
    FOURCYCLE_INLINE uint32_t blocks(Vertex v) const { return marks_[v]; }

private:
    Buffer<bool> marks_;
};

// Paths with no chord. The cycle must be no triangle.
class ChordlessPath {
public:
    struct State {};

    explicit ChordlessPath(const OrderedGraph& graph) : graph_(graph), touches_(graph.n, Fill::zeros) {}

    FOURCYCLE_INLINE void mark(Vertex v, bool is_top, Vertex limit, bool joins) {
        const uint32_t amount = is_top ? kByTop : joins ? 1 : uint32_t(-1);
        uint32_t* const touches = touches_.data();
        touches[v] += amount;
        for (const Vertex* u = graph_.row(v).first; *u < limit; ++u) touches[*u] += amount;
    }

    FOURCYCLE_INLINE bool admits(const Vertex* entry, State&) const { return touches_[*entry] == 1; }
    FOURCYCLE_INLINE uint32_t blocks(Vertex v) const { return touches_[v] % kByTop; }

private:
    static constexpr uint32_t kByTop = 1u << 31;  // Added twice, it is gone.

    const OrderedGraph& graph_;
    Buffer<uint32_t> touches_;  // How many vertices of the stem each one is, or is beside.
};

// The vertices that a half may start with, and the state after each if the rule has any.
template <class State>
struct Firsts {
    Row vertices{};
    const State* states = nullptr;

    FOURCYCLE_INLINE State state_at(const Vertex* place) const {
        if constexpr (std::is_empty_v<State>) {
            return {};
        } else {
            return states[place - vertices.first];
        }
    }
};

template <class Rule>
class Stems {
public:
    using State = typename Rule::State;

    Rule rule;
    const uint32_t length;  // A half has this many edges, and a stem this many vertices.

    Stems(const OrderedGraph& graph, Rule&& path_rule, uint32_t half_length)
        : rule(std::move(path_rule)),
          length(half_length),
          graph_(graph),
          path_(half_length, Fill::anything),
          steps_(half_length, Fill::anything) {}

    void start(Vertex top, Vertex limit, Firsts<State> firsts) {
        limit_ = limit;
        firsts_ = firsts;
        push(top, firsts.vertices.first, {});
    }

    bool is_open() const { return size_ > 0; }
    bool is_whole() const { return size_ == length; }
    Row path() const { return {path_.data(), length}; }  // From the top.

    // Adds a vertex to the path, or takes one off.
    FOURCYCLE_INLINE void advance() {
        Step& step = steps_[size_ - 1];
        if (size_ == 1 && length > 1 && step.next < firsts_.vertices.end()) {
            const Vertex* const place = step.next++;
            const auto later = size_t(firsts_.vertices.end() - place);
            if (later > 6) prefetch(&graph_.heads[place[6]]);
            if (later > 3) prefetch(graph_.row(place[3]).first);
            if constexpr (!std::is_empty_v<State>) rule.prefetch_rows({place, later});
            return push(*place, graph_.row(*place).first, firsts_.state_at(place));
        }
        if (size_ > 1 && size_ < length) {
            for (const Vertex* place = step.next; *place < limit_; ++place) {
                State state = step.state;
                if (!rule.admits(place, state)) continue;
                step.next = place + 1;
                return push(*place, graph_.row(*place).first, state);
            }
        }
        --size_;
        rule.mark(path_[size_], size_ == 0, limit_, false);
    }

    // Calls visit(far, state) for each half that a whole stem has, and returns the steps that it took.
    template <class Visit>
    FOURCYCLE_INLINE size_t for_each_far(const Visit& visit) const {
        const Step step = steps_[length - 1];
        const Vertex limit = limit_;
        const Vertex* place = step.next;
        if (length == 1) {
            for (; place < firsts_.vertices.end(); ++place) visit(*place, firsts_.state_at(place));
        } else if constexpr (!std::is_empty_v<State>) {
            // A rule with a state turns away many entries, so they are first sifted without a branch.
            const auto may_admit = rule.sieve(step.state);
            for (const Vertex* sifted[kSifted]; *place < limit;) {
                size_t size = 0;
                for (; (*place < limit) & (size < kSifted); ++place) {
                    sifted[size] = place;
                    size += may_admit(place);
                }
                for (size_t i = 0; i < size; ++i) {
                    State state = step.state;
                    if (rule.admits(sifted[i], state)) visit(*sifted[i], state);
                }
            }
        } else {
            for (; *place < limit; ++place) {
                State state = step.state;
                if (rule.admits(place, state)) visit(*place, state);
            }
        }
        return size_t(place - step.next);
    }

    // How far it has come, as if all the branches at one vertex were alike.
    double fraction() const {
        double done = 0;
        double share = 1;
        for (uint32_t depth = 0; depth + 1 < size_; ++depth) {
            const Row row = depth == 0 ? firsts_.vertices : graph_.row(path_[depth]);
            share /= depth == 0 ? double(row.size) : place_among(row, limit_);
            done += share * double(steps_[depth].next - 1 - row.first);
        }
        return is_open() ? done : 1;
    }

private:
    static constexpr size_t kSifted = 64;

    struct Step {
        const Vertex* next;
        State state;
    };

    FOURCYCLE_INLINE void push(Vertex v, const Vertex* next, State state) {
        rule.mark(v, size_ == 0, limit_, true);
        path_[size_] = v;
        steps_[size_++] = {next, state};
    }

    const OrderedGraph& graph_;
    Buffer<Vertex> path_;
    Buffer<Step> steps_;
    Firsts<State> firsts_;
    Vertex limit_ = 0;
    uint32_t size_ = 0;
};

}  // namespace fourcycle
