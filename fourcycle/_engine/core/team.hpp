// The threads of one call. They end with the call, so `fork` never finds one.
#pragma once

#include <algorithm>
#include <atomic>
#include <chrono>
#include <condition_variable>
#include <exception>
#include <mutex>
#include <system_error>
#include <thread>
#include <vector>

#include "core/compiler.hpp"

namespace fourcycle {

// `poll` is called now and then on the caller's thread, with the fraction of the work that is done.
// It returns true to stop the work.
struct Monitor {
    bool (*poll)(void* context, double fraction) = nullptr;
    void* context = nullptr;
};

struct Interrupted : std::exception {};

// The caller's thread is worker 0, and the other workers are its helpers. What they run must neither
// allocate nor throw: near a memory cap, the first exception on a new thread can abort the process.
class Team {
public:
    Team(unsigned threads, Monitor monitor) : monitor_(monitor), size_(threads) {}
    ~Team() { dismiss(); }

    unsigned size() const { return size_; }
    unsigned started() const { return unsigned(helpers_.size()) + 1; }

    // Ends the helpers. A later `run` starts them again, and may come from another thread.
    void dismiss() {
        announce([&] { closing_ = true; });
        for (std::thread& helper : helpers_) helper.join();
        helpers_.clear();
        closing_ = has_hired_ = false;
    }

    // For the progress report: the next `run` is this fraction of the whole work.
    void expect(double fraction) { fraction_running_ = fraction; }

    // Calls work(worker, item) for each item below `items`. A free worker takes the next one.
    template <class Work>
    void run(size_t items, const Work& work) {
        call_ = [](const void* erased, unsigned worker, size_t item) {
            (*static_cast<const Work*>(erased))(worker, item);
        };
        work_ = &work;
        items_ = items;
        next_item_ = 0;
        caller_ = std::this_thread::get_id();
        if (items > 1 && !has_hired_) hire();
        const bool needs_helpers = items > 1 && !helpers_.empty();
        if (needs_helpers) announce([&] { open_to_helpers_ = true; });
        take_items(0);
        if (needs_helpers) await_helpers();
        if (stopped_) throw Interrupted();
        fraction_done_ += fraction_running_;
        fraction_running_ = 0;
    }

    // Work on a long item calls this now and then, and returns early if it gives true.
    FOURCYCLE_RARE bool stopping() {
        const bool may_poll = monitor_.poll && std::this_thread::get_id() == caller_ && !stopped_;
        if (may_poll && Clock::now() >= next_poll_) {
            const double begun = items_ ? double(std::min<size_t>(next_item_, items_)) / double(items_) : 0;
            stopped_ = monitor_.poll(monitor_.context, fraction_done_ + fraction_running_ * begun);
            next_poll_ = Clock::now() + kPollInterval;
        }
        return stopped_.load(std::memory_order_relaxed);
    }

private:
    using Clock = std::chrono::steady_clock;
    static constexpr std::chrono::milliseconds kPollInterval{50};
    // Waking a sleeping thread takes about this long, so a worker stays awake through shorter waits.
    static constexpr std::chrono::microseconds kWakingTime{200};

    void hire() {
        has_hired_ = true;
        try {
            for (unsigned worker = 1; worker < size_; ++worker)
                helpers_.emplace_back([this, worker] { serve(worker); });
        } catch (const std::exception&) {
            // The system gives no more threads. Those that started will do the work.
        }
    }

    // Makes a change under the lock, and tells the helpers to look at it.
    template <class Change>
    void announce(const Change& change) {
        {
            const std::lock_guard<std::mutex> lock(mutex_);
            change();
            ++announcements_;
        }
        announced_.notify_all();
    }

    template <class Ready>
    static void wait_awake(const Ready& ready) {
        const auto until = Clock::now() + kWakingTime;
        while (!ready() && Clock::now() < until) std::this_thread::yield();
    }

    void take_items(unsigned worker) {
        while (!stopping()) {
            const size_t item = next_item_++;
            if (item >= items_) return;
            call_(work_, worker, item);
        }
    }

    // The life of a helper.
    void serve(unsigned worker) {
        uint64_t seen = 0;
        const auto has_news = [&] { return announcements_ != seen; };
        while (true) {
            wait_awake(has_news);
            std::unique_lock<std::mutex> lock(mutex_);
            announced_.wait(lock, has_news);
            seen = announcements_;
            if (closing_) return;
            if (!open_to_helpers_) continue;  // The others have finished that run already.
            ++busy_helpers_;
            lock.unlock();
            take_items(worker);
            lock.lock();
            if (--busy_helpers_ == 0) all_idle_.notify_one();
        }
    }

    void await_helpers() {
        const auto finished = [&] { return busy_helpers_ == 0; };
        wait_awake(finished);
        std::unique_lock<std::mutex> lock(mutex_);
        open_to_helpers_ = false;
        while (!all_idle_.wait_for(lock, kPollInterval, finished)) {
            lock.unlock();
            stopping();  // Only this thread can notice Ctrl-C.
            lock.lock();
        }
    }

    Monitor monitor_;
    const unsigned size_;
    std::thread::id caller_ = std::this_thread::get_id();
    Clock::time_point next_poll_ = Clock::now() + kPollInterval;
    double fraction_done_ = 0;
    double fraction_running_ = 0;

    // The current run.
    void (*call_)(const void*, unsigned, size_t) = nullptr;
    const void* work_ = nullptr;
    size_t items_ = 0;
    std::atomic<size_t> next_item_{0};
    std::atomic<bool> stopped_{false};

    std::mutex mutex_;
    std::condition_variable announced_;
    std::condition_variable all_idle_;
    std::atomic<uint64_t> announcements_{0};
    std::atomic<unsigned> busy_helpers_{0};
    bool open_to_helpers_ = false;
    bool closing_ = false;
    bool has_hired_ = false;
    std::vector<std::thread> helpers_;
};

// One `State` for each worker. They are built on the caller's thread, which may allocate.
template <class State, class... Arguments>
std::vector<State> per_worker(const Team& team, Arguments&&... arguments) {
    std::vector<State> states;
    states.reserve(team.size());
    for (unsigned worker = 0; worker < team.size(); ++worker) states.emplace_back(arguments...);
    return states;
}

}  // namespace fourcycle
