/* What Python hands to the kernel and takes back. _interface.py reads these structures from this file, so
 * each line declares members of one plain type. Power is in MW, energy in MWh, money in dollars; -1 means
 * none. */

enum { UNIT, STORE, LINK, LOAD, EMBEDDED }; /* kinds of resource */
enum { OUTPUT, INTAKE, LEVEL };             /* what a column is to its resource */
enum { OPTIMAL, INFEASIBLE, UNSETTLED, NO_MEMORY };

/* Everything that the markets of one year of one future are made from. */
typedef struct {
    const void *pattern;
    /* By line. A line out of service has no susceptance. The limit holds on flow + offset. */
    const double *susceptance, *limit_mw, *shift_mw, *offset_mw;
    /* By resource. Those from `first_new` on are the placements, with the capacity of one unit. */
    int resources, first_new;
    const int *kind, *bus, *to_bus, *owned, *profile, *energy_profile;
    const double *capacity_mw, *duration_h, *efficiency;
    /* Resource r has steps first_step[r] to first_step[r + 1]. */
    const int *first_step;
    const double *step_share, *step_cost;
    /* By weather row and profile. */
    int profiles;
    const double *weather;
    /* By condition: its first weather row, its hours and its load level. */
    const int *first_row, *hours;
    const double *level;
    /* Outage state s has the parts first_part[s] to first_part[s + 1] of `parts` out. */
    const int *first_part, *parts;
    /* By part: the MW that it takes from a resource, the line that it opens, and the slots that it empties.
     */
    const int *part_resource, *part_line, *part_first_slot, *part_slots;
    const double *part_mw;
    int slots;
    const int *slot_resource;
    /* Load that cannot be shed, in one hour of each market. */
    int firm_bus, firm_hour;
    double firm_mw;
    /* See basics/_tolerances.py. */
    double tie, smallest_pivot, nudge, dual_slack;
} Inputs;

/* Every one of these markets is cleared with every one of these portfolios. */
typedef struct {
    int markets;
    const int *condition, *state;
    const double *weight;
    /* Portfolio i has entries first_entry[i] to first_entry[i + 1], each a share of a unit in a slot. */
    int portfolios;
    const int *first_entry, *entry_slot;
    const double *entry_share, *owned_share;
    /* At a price tie: -1 takes the prices best for the company, 1 the worst, 0 any. */
    int direction;
    /* If set, prices are not worked out, and of the outputs only costs mean anything. */
    int cost_only;
    /* Called for a market that the simplex cannot settle. It is given an `Unsettled`. */
    const void *fallback;
} Request;

/* Sums are weighted by market. What is NULL is not worked out; only `totals` is required. */
typedef struct {
    double *totals;         /* by portfolio: cost, profit, profit of new plant, revenue, energy shed */
    int *infeasible;        /* by portfolio: the first market that has no dispatch, plus one */
    double *price_hours;    /* by portfolio and bus */
    double *rents;          /* by portfolio and placement: what one unit that never fails would earn */
    double *lost_rents;     /* by portfolio and slot: the part of that lost to the slot's outages */
    double *market_figures; /* by portfolio and market, unweighted: cost, profit, profit while load is shed */
    double *market_rents;   /* by portfolio, market and placement, unweighted */
    /* The rest is for one portfolio. Hours run on from market to market. */
    double *resource_totals; /* by resource: available, output, intake, revenue, profit */
    double *line_totals;     /* by line: hours at its limit, flow x hours */
    double *hourly_prices;   /* by hour: each bus's, then their mean weighted by load */
    double *hourly_flows;    /* by hour and line */
    double *hourly_dispatch; /* by hour and resource: available, output less intake, stored */
    double *counts;          /* pivots, fresh starts, markets left to the fallback */
} Outputs;

/* One market as columns, for another solver, which fills in the last three. */
typedef struct {
    int market, hours, columns;
    const int *resource, *role, *bus, *sink; /* by column; a bus past the last is none */
    const double *cost, *slope;              /* by column; `slope` is the direction for the company's */
    const double *upper;                     /* by hour and column */
    const double *demand;                    /* by hour and bus, with one bus to spare */
    const double *capacity_mw, *susceptance; /* as they are in this market */
    double *dispatch, *prices, *flows;       /* by hour, like `upper`, `demand` and lines */
} Unsettled;
