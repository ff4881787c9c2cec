/* The compiled inner loop: clears many markets with many portfolios. It keeps no state between calls, so any
 * number of threads may be in it. The parts are included, in order, so that they are compiled as one. */

#include "common.h"
#include "interface.h"
#include "pattern.h"
#include "network.h"
#include "program.h"
#include "basis.h"
#include "simplex.h"
#include "rents.h"
#include "market.h"
#include "tally.h"

/* Longer, and the dense inverse costs more than a sparse solver does. */
#define LONGEST_MARKET_H 1000

static int fall_back(Market *m, int market, double *flows) {
    Basis *b = &m->s.b;
    Program *lp = &b->lp;
    Unsettled given = {
        market,
        lp->hours,
        lp->columns,
        lp->resource,
        lp->role,
        lp->bus,
        lp->sink,
        lp->cost,
        lp->slope,
        lp->upper,
        lp->demand,
        m->capacity_mw,
        lp->net.susceptance,
        lp->point.x,
        b->price.at_bus,
        flows,
    };
    int status = ((int (*)(Unsettled *))m->request->fallback)(&given);
    evaluate_rows(lp);
    for (int t = 0; t < lp->hours; t++)
        COPY(lp->point.value + (size_t)t * lp->width + lp->tying, flows + t * lp->net.lines, lp->net.lines);
    b->pricings++;
    b->counts[2]++;
    return status;
}

static int clear_all(Arena *arena, const Inputs *in, const Request *request, Outputs *out) {
    int hours = 1;
    for (int i = 0; i < request->markets; i++)
        if (in->hours[request->condition[i]] > hours) hours = in->hours[request->condition[i]];
    Market *m = TAKE(arena, Market, 1);
    if (!m) return NO_MEMORY;
    Basis *b = &m->s.b;
    Tally tally;
    open_market(m, arena, in, request, hours);
    open_tally(&tally, arena, m, out, hours);
    b->counts = out->counts ? out->counts : TAKE(arena, double, 3);
    double *flows = TAKE(arena, double, (size_t)hours * b->lp.net.lines);
    if (arena->failed) return NO_MEMORY;
    for (int market = 0; market < request->markets; market++) {
        set_market(m, request->condition[market], request->state[market]);
        for (int turn = 0; turn < request->portfolios; turn++) {
            /* There and back, so that a market starts with the portfolio that the last one ended on. */
            int portfolio = market % 2 ? request->portfolios - 1 - turn : turn;
            set_portfolio(m, portfolio);
            int beyond = b->lp.net.singular || b->lp.hours > LONGEST_MARKET_H;
            int status = beyond ? UNSETTLED : clear_market(&m->s, request);
            if (arena->failed) return NO_MEMORY;
            /* Shedding makes every market feasible, but for a phase shift or firm load. */
            int fell_back =
                status == UNSETTLED || (status == INFEASIBLE && !m->has_shift && in->firm_hour < 0);
            if (fell_back) status = fall_back(m, market, flows);
            if (status == UNSETTLED) return status;
            if (status == OPTIMAL) add_market(&tally, m, market);
            if (status == INFEASIBLE && out->infeasible && !out->infeasible[portfolio])
                out->infeasible[portfolio] = market + 1;
            if (status == INFEASIBLE && out->market_figures)
                out->market_figures[3 * ((size_t)portfolio * request->markets + market)] = HUGE_MW;
            if (fell_back) {
                empty_basis(b);
                restart(b);
            }
        }
    }
    return OPTIMAL;
}

EXPORT int gep_clear(const Inputs *in, const Request *request, Outputs *out) {
    Arena arena = {0};
    int status = clear_all(&arena, in, request, out);
    free_all(arena);
    return status;
}

/* For each row of `members`, raises `highest` to the highest of the planes  constant + the sum of its
 * members' slopes. `slopes` is by member and plane; a member of -1 is none. */
EXPORT void gep_highest_plane(int rows, int width, const int *members, int planes, const double *constant,
                              const double *slopes, double *highest) {
    enum { STRETCH = 256 }; /* planes at a time, so that their slopes stay in the cache */
    double value[STRETCH];
    for (int first = 0; first < planes; first += STRETCH) {
        int count = planes - first < STRETCH ? planes - first : STRETCH;
        for (size_t i = 0; i < (size_t)rows; i++) {
            COPY(value, constant + first, count);
            for (int k = 0; k < width; k++)
                if (members[i * width + k] >= 0)
                    add_scaled(value, 1, slopes + (size_t)members[i * width + k] * planes + first, count);
            Four best = {highest[i], highest[i], highest[i], highest[i]};
            int p = 0;
            for (; p + 4 <= count; p += 4) best = LARGER(best, FOUR(value + p));
            for (; p < count; p++) best[0] = larger(best[0], value[p]);
            highest[i] = LARGEST(best);
        }
    }
}

/* Can this processor, and its system, run the build with AVX2 and FMA? */
EXPORT int gep_has_avx2(void) {
#ifdef __x86_64__
    unsigned a, b, c, d, wanted = 1u << 12 | 1u << 27 | 1u << 28; /* FMA, OSXSAVE, AVX */
    __asm__("cpuid" : "=a"(a), "=b"(b), "=c"(c), "=d"(d) : "a"(1), "c"(0));
    if ((c & wanted) != wanted) return 0;
    __asm__("xgetbv" : "=a"(a), "=d"(d) : "c"(0));
    if ((a & 6) != 6) return 0;
    __asm__("cpuid" : "=a"(a), "=b"(b), "=c"(c), "=d"(d) : "a"(7), "c"(0));
    return b >> 5 & 1;
#else
    return 0;
#endif
}
