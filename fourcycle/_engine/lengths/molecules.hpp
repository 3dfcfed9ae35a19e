// Counts several lengths at once in graphs like molecules, straight from the two columns of their edges.
//
// Such a graph has so few paths that to build and order it would take several times as long as to follow
// them all. This gives up once the paths prove to be many.
#pragma once

#include "core/graph.hpp"
#include "core/memory.hpp"
#include "core/pulse.hpp"

namespace fourcycle {

struct MoleculeJob {
    Vertex n;
    uint32_t rows;
    const std::int64_t* sources;
    const std::int64_t* targets;
    const uint32_t* lengths;
    uint32_t columns;  // One for each length, in both results.
    bool induced;
    uint64_t* of_vertices;  // Zeros.
    uint64_t* of_rows;
};

class Molecules {
public:
    Molecules(const MoleculeJob& job, const Monitor& monitor)
        : job_(job),
          pulse_(monitor),
          longest_(*std::max_element(job.lengths, job.lengths + job.columns)),
          steps_left_(kStepsPerRow * std::int64_t(job.rows)),
          atoms_(job.n, Fill::zeros),
          bonds_(2 * size_t(job.rows), Fill::anything),
          first_rows_(job.rows, Fill::anything) {}

    // Returns false if it gave up.
    bool count() {
        if (longest_ > kLongest || !make_room()) return false;
        for (uint32_t row = 0; row < job_.rows && steps_left_ >= 0; ++row) add_bond(row);
        for (Vertex top = 0; top < job_.n && steps_left_ >= 0; ++top) search_from(top);
        if (steps_left_ < 0) return false;
        for (size_t row = 0; row < job_.rows; ++row) {
            const uint64_t* const first = &job_.of_rows[size_t(first_rows_[row]) * job_.columns];
            for (size_t i = 0; i < job_.columns; ++i) job_.of_rows[row * job_.columns + i] = first[i];
        }
        return true;
    }

private:
    static constexpr uint32_t kLongest = 32;
    static constexpr std::int64_t kStepsPerRow = 256;

    struct Atom {
        uint32_t first_bond;
        uint32_t last_bond;
        bool is_on_path;
    };

    struct Bond {
        Vertex to;
        uint32_t row;  // The first that gives it.
    };

    struct Bonds {
        const Bond* first;
        const Bond* last;

        const Bond* begin() const { return first; }
        const Bond* end() const { return last; }
    };

    // Every step is a look at some of these.
    FOURCYCLE_INLINE Bonds bonds_of(Vertex v) {
        const Atom atom = atoms_[v];
        steps_left_ -= atom.last_bond - atom.first_bond;
        pulse_.beat(4 * uint64_t(atom.last_bond - atom.first_bond));
        return {&bonds_[atom.first_bond], &bonds_[atom.last_bond]};
    }

    // Returns false if an end is no vertex.
    bool make_room() {
        for (uint32_t row = 0; row < job_.rows; ++row) {
            const auto u = uint64_t(job_.sources[row]), v = uint64_t(job_.targets[row]);
            if (std::max(u, v) >= job_.n) return false;
            ++atoms_[u].last_bond;
            ++atoms_[v].last_bond;
        }
        for (uint32_t v = 0, first = 0; v < job_.n; ++v) {
            atoms_[v].first_bond = first;
            first += std::exchange(atoms_[v].last_bond, first);
        }
        return true;
    }

    FOURCYCLE_INLINE void add_bond(uint32_t row) {
        const auto u = Vertex(job_.sources[row]), v = Vertex(job_.targets[row]);
        uint32_t first_row = row;
        for (const Bond bond : bonds_of(u)) first_row = select(bond.to == v, bond.row, first_row);
        first_rows_[row] = first_row;
        if (first_row != row || u == v) return;
        bonds_[atoms_[u].last_bond++] = {v, row};
        bonds_[atoms_[v].last_bond++] = {u, row};
    }

    // A cycle leaves its top by an earlier bond than it comes back by.
    FOURCYCLE_INLINE void search_from(Vertex top) {
        const Bonds bonds = bonds_of(top);
        uint32_t below = 0;
        for (const Bond bond : bonds) below += bond.to < top;
        path_[0] = top;
        for (const Bond* bond = bonds.first; below > 1; ++bond) {
            if (bond->to > top) continue;
            --below;
            go_along(*bond, 1);
        }
    }

    void go_along(Bond taken, uint32_t depth) {
        if (steps_left_ < 0) return;
        path_[depth] = taken.to;
        path_rows_[depth] = taken.row;
        atoms_[taken.to].is_on_path = true;
        for (const Bond bond : bonds_of(taken.to)) {
            if (bond.to == path_[0] && bond.row > path_rows_[1]) {
                path_rows_[0] = bond.row;
                credit(depth + 1);
            } else if (bond.to < path_[0] && depth + 1 < longest_ && !atoms_[bond.to].is_on_path) {
                go_along(bond, depth + 1);
            }
        }
        atoms_[taken.to].is_on_path = false;
    }

    void credit(uint32_t length) {
        if (job_.induced && has_chord(length)) return;
        for (size_t column = 0; column < job_.columns; ++column) {
            for (uint32_t i = 0; i < length && job_.lengths[column] == length; ++i) {
                ++job_.of_vertices[size_t(path_[i]) * job_.columns + column];
                ++job_.of_rows[size_t(path_rows_[i]) * job_.columns + column];
            }
        }
    }

    bool has_chord(uint32_t length) {
        uint32_t to_path = 0;  // The top is not marked, so its two bonds are seen from one end only.
        for (const Vertex v : Row{path_, length}) {
            for (const Bond bond : bonds_of(v)) to_path += atoms_[bond.to].is_on_path;
        }
        return to_path > 2 * length - 2;
    }

    const MoleculeJob job_;
    Pulse pulse_;
    const uint32_t longest_;
    std::int64_t steps_left_;
    Buffer<Atom> atoms_;
    Buffer<Bond> bonds_;
    Buffer<uint32_t> first_rows_;  // For each row, the first with the same two ends.
    Vertex path_[kLongest];
    uint32_t path_rows_[kLongest];
};

inline bool count_in_molecules(const MoleculeJob& job, const Monitor& monitor) {
    return Molecules(job, monitor).count();
}

}  // namespace fourcycle
