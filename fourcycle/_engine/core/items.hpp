// A list that never allocates once it is made, so that a helper thread may use it.
#pragma once

#include "core/memory.hpp"

namespace fourcycle {

class Items {
public:
    explicit Items(size_t capacity) : items_(capacity + 1, Fill::anything) {}

    size_t size = 0;

    uint32_t* begin() const { return items_.data(); }
    uint32_t* end() const { return items_.data() + size; }
    uint32_t operator[](size_t i) const { return items_[i]; }
    FOURCYCLE_INLINE void push(uint32_t item) { items_[size++] = item; }

    template <class Test>
    FOURCYCLE_INLINE void keep_if(const Test& passes) {
        uint32_t* next = begin();
        for (const uint32_t item : *this) {
            *next = item;
            next += passes(item);
        }
        size = size_t(next - begin());
    }

private:
    Buffer<uint32_t> items_;
};

}  // namespace fourcycle
