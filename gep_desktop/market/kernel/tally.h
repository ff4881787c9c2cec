/* Adds one cleared market to the outputs. */

/* Of the system's load: less than this is rounding, not shedding or room on a line. */
#define TRACE 1e-9

typedef struct {
    Outputs *out;
    double *rent; /* by placement, at the prices of pricing `pricings` of market `market` */
    int pricings, market;
    int simple;        /* every placement is a unit of one step with no energy limit */
    double *simple_mw; /* by placement: available in this market's first hour */
    RentScratch scratch;
    int *twin;              /* by column: the first with the same bus and cost */
    double *offered, *used; /* by column, scratch */
    size_t hour;
} Tally;

static void find_twins(Tally *tally, const Market *m, Arena *arena) {
    const Program *lp = &m->s.b.lp;
    int *last_at_bus = TAKE(arena, int, lp->nodes), *before = TAKE(arena, int, lp->columns); /* from 1 */
    tally->twin = TAKE(arena, int, lp->columns);
    tally->offered = TAKE(arena, double, lp->columns);
    tally->used = TAKE(arena, double, lp->columns);
    for (int j = 0; j < lp->columns && !arena->failed; j++) {
        tally->twin[j] = j;
        if (j >= lp->plain || m->in->kind[lp->resource[j]] != UNIT) continue;
        for (int i = before[j] = last_at_bus[lp->bus[j]]; i; i = before[i - 1])
            if (lp->cost[i - 1] == lp->cost[j]) tally->twin[j] = i - 1;
        last_at_bus[lp->bus[j]] = j + 1;
    }
}

static void open_tally(Tally *tally, Arena *arena, const Market *m, Outputs *out, int hours) {
    const Inputs *in = m->in;
    int steps = 2;
    *tally = (Tally){.out = out, .market = -1, .simple = 1};
    tally->rent = TAKE(arena, double, in->resources - in->first_new);
    tally->simple_mw = TAKE(arena, double, in->resources - in->first_new);
    for (int r = in->first_new; r < in->resources; r++) {
        int own = in->first_step[r + 1] - in->first_step[r];
        tally->simple &= own == 1 && in->kind[r] == UNIT && in->energy_profile[r] < 0;
        if (own > steps) steps = own;
    }
    tally->scratch = (RentScratch){TAKE(arena, Keyed, (size_t)hours * steps), TAKE(arena, double, hours),
                                   TAKE(arena, double, hours), TAKE(arena, double, hours),
                                   TAKE(arena, double, 10 * hours)};
    if (out->resource_totals || out->hourly_dispatch) find_twins(tally, m, arena);
}

static void find_rents(Tally *tally, const Market *m, int market) {
    const Inputs *in = m->in;
    const Basis *b = &m->s.b;
    int count = in->resources - in->first_new, hours = b->lp.hours, fresh = tally->market != market;
    if (!fresh && tally->pricings == b->pricings) return;
    tally->market = market;
    tally->pricings = b->pricings;
    const double *price = b->price.at_bus, *cost = in->step_cost + in->first_step[in->first_new];
    const int *bus = in->bus + in->first_new;
    if (tally->simple && hours == 1) {
        for (int p = 0; fresh && p < count; p++) {
            tally->simple_mw[p] = in->capacity_mw[in->first_new + p] *
                                  weather_at(in, m->first_row, in->profile[in->first_new + p]);
        }
        for (int p = 0; p < count; p++)
            tally->rent[p] = tally->simple_mw[p] * larger(price[bus[p]] - cost[p], 0);
        return;
    }
    for (int p = 0, r = in->first_new; p < count; p++, r++) {
        tally->rent[p] =
            in->capacity_mw[r] *
            (in->kind[r] == STORE
                 ? store_rent(in, r, m->first_row, hours, price + bus[p], b->lp.nodes, &tally->scratch)
                 : unit_rent(in, r, m->first_row, hours, price + bus[p], b->lp.nodes, tally->scratch.keys));
    }
}

static void add_rents(Tally *tally, const Market *m, int market, double weight) {
    const Inputs *in = m->in;
    Outputs *out = tally->out;
    size_t count = in->resources - in->first_new, i = m->portfolio;
    find_rents(tally, m, market);
    if (out->market_rents)
        COPY(out->market_rents + (i * m->request->markets + market) * count, tally->rent, count);
    if (!out->rents) return;
    add_scaled(out->rents + i * count, weight, tally->rent, (int)count);
    for (int k = in->first_part[m->state]; k < in->first_part[m->state + 1]; k++) {
        for (int s = in->part_first_slot[in->parts[k]]; s < in->part_first_slot[in->parts[k] + 1]; s++) {
            out->lost_rents[i * in->slots + in->part_slots[s]] +=
                weight * tally->rent[in->slot_resource[in->part_slots[s]] - in->first_new];
        }
    }
}

/* Units at one bus with one cost share their dispatch in proportion. */
static void add_resources(Tally *tally, const Market *m, int t, double weight) {
    const Program *lp = &m->s.b.lp;
    Outputs *out = tally->out;
    const double *x = lp->point.x + t * lp->columns, *upper = lp->upper + t * lp->columns;
    const double *price = m->s.b.price.at_bus + t * lp->nodes;
    ZERO(tally->offered, lp->columns);
    ZERO(tally->used, lp->columns);
    for (int j = 0; j < lp->columns; j++) {
        tally->offered[tally->twin[j]] += upper[j];
        tally->used[tally->twin[j]] += x[j];
    }
    for (int j = 0; j < lp->columns; j++) {
        int r = lp->resource[j], twin = tally->twin[j], output = lp->role[j] == OUTPUT;
        double used = tally->used[twin], offered = tally->offered[twin];
        double mw = used <= TRACE * lp->scale_mw * 1e-2 ? 0
                    : used >= offered                   ? upper[j]
                                                        : upper[j] * (used / offered);
        double *hourly =
            out->hourly_dispatch ? out->hourly_dispatch + 3 * (tally->hour * m->in->resources + r) : NULL;
        if (lp->role[j] == LEVEL) {
            if (!hourly) continue;
            double stored = lp->point.x[j];
            for (int h = 0; h <= t; h++)
                for (int c = m->first_column[r]; c < j; c++)
                    stored += lp->stored[c] * lp->point.x[h * lp->columns + c];
            hourly[2] = larger(stored, 0);
            continue;
        }
        if (hourly) {
            hourly[0] += output * upper[j];
            hourly[1] += output ? mw : -mw;
        }
        if (!out->resource_totals) continue;
        double *totals = out->resource_totals + 5 * r, paid = price[lp->bus[j]] - price[lp->sink[j]];
        totals[0] += weight * output * upper[j];
        totals[output ? 1 : 2] += weight * mw;
        totals[3] += weight * output * paid * mw;
        totals[4] += weight * (paid - lp->cost[j]) * mw;
    }
}

static void add_hour_in_detail(Tally *tally, const Market *m, int t, double weight) {
    const Program *lp = &m->s.b.lp;
    Outputs *out = tally->out;
    int buses = lp->net.buses, lines = lp->net.lines;
    const double *flow = lp->point.value + (size_t)t * lp->width + lp->tying,
                 *price = m->s.b.price.at_bus + t * lp->nodes;
    if (tally->twin) add_resources(tally, m, t, weight);
    for (int l = 0; out->line_totals && l < lines; l++) {
        out->line_totals[2 * l] += weight * (ABS(flow[l]) >= lp->limit[lp->tying + l] - TRACE * lp->scale_mw);
        out->line_totals[2 * l + 1] += weight * flow[l];
    }
    if (out->hourly_flows) COPY(out->hourly_flows + tally->hour * lines, flow, lines);
    if (out->hourly_prices) {
        double *prices = COPY(out->hourly_prices + tally->hour * lp->nodes, price, buses), load = 0,
               plain_mean = 0;
        for (int n = 0; n < buses; n++) {
            load += lp->demand[t * lp->nodes + n];
            plain_mean += price[n] / buses;
        }
        prices[buses] = load > 0 ? dot(lp->demand + t * lp->nodes, price, buses) / load : plain_mean;
    }
    tally->hour++;
}

static void add_market(Tally *tally, const Market *m, int market) {
    const Program *lp = &m->s.b.lp;
    Outputs *out = tally->out;
    size_t i = m->portfolio;
    double weight = m->request->weight[market], profit = 0, new_profit = 0, revenue = 0, while_shedding = 0;
    int shedding = lp->shed_mwh > TRACE * lp->scale_mw;
    for (int t = 0; t < lp->hours && !m->request->cost_only; t++) {
        const double *x = lp->point.x + t * lp->columns, *price = m->s.b.price.at_bus + t * lp->nodes;
        double before = profit;
        for (int c = 0; c < lp->company_columns; c++) {
            int j = lp->company[c];
            if (x[j] == 0) continue;
            double earned = (price[lp->bus[j]] - price[lp->sink[j]] - lp->cost[j]) * x[j];
            profit += earned;
            revenue += price[lp->bus[j]] * x[j];
            new_profit += lp->resource[j] >= m->in->first_new ? earned : 0;
        }
        if (shedding && out->market_figures && dot(lp->is_shed, x, lp->columns) > TRACE * lp->scale_mw)
            while_shedding += profit - before;
        if (out->price_hours) add_scaled(out->price_hours + i * lp->net.buses, weight, price, lp->net.buses);
        if (tally->twin || out->line_totals || out->hourly_prices || out->hourly_flows)
            add_hour_in_detail(tally, m, t, weight);
    }
    double figures[] = {lp->total_cost, profit, new_profit, revenue, shedding ? lp->shed_mwh : 0};
    add_scaled(out->totals + 5 * i, weight, figures, 5);
    if (out->market_figures) {
        double *own = out->market_figures + 3 * (i * m->request->markets + market);
        own[0] = lp->total_cost;
        own[1] = profit;
        own[2] = while_shedding;
    }
    if (out->rents || out->market_rents) add_rents(tally, m, market, weight);
}
