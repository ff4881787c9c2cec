/* Lays out the columns for a request, and moves the program from one market and one portfolio to the next.
 * The basis stays, so most markets need no pivot or a few. */

typedef struct {
    Simplex s;
    const Inputs *in;
    const Request *request;
    int first_row;
    double level;
    int *first_column, *end_column, *store_of,
        *energy_row_of;     /* by resource; no columns if it is not in play */
    int *loads, load_count; /* the shedding columns */
    int *column_profile;
    double *standing_mw, *capacity_mw, *wanted_mw; /* by resource: not out; in the program; scratch */
    double *column_mw;                             /* by column: what its profile multiplies */
    int *slot_out;                                 /* by slot: the last market, from 1, in which it was out */
    int *lines_out, lines_out_count, *next_lines_out;
    int state, portfolio, has_shift;
} Market;

static void add_column(Market *m, int r, int role, int bus, int sink, double share, double cost) {
    Program *lp = &m->s.b.lp;
    const Inputs *in = m->in;
    int j = lp->columns++, company = r >= in->first_new || in->owned[r];
    lp->resource[j] = r;
    lp->role[j] = role;
    lp->bus[j] = bus;
    lp->sink[j] = sink;
    lp->share[j] = share;
    lp->cost[j] = cost;
    lp->slope[j] = company ? m->request->direction : 0;
    lp->store[j] = m->store_of[r];
    lp->energy_row[j] = role == OUTPUT ? m->energy_row_of[r] : -1;
    lp->stored[j] = role == OUTPUT ? -1 : role == INTAKE ? in->efficiency[r] : 1;
    m->column_profile[j] = in->profile[r];
    if (company) lp->company[lp->company_columns++] = j;
    if (in->kind[r] == LOAD) lp->is_shed[m->loads[m->load_count++] = j] = 1;
}

static void add_resource(Market *m, int r) {
    Program *lp = &m->s.b.lp;
    const Inputs *in = m->in;
    int none = lp->net.buses, bus = in->bus[r], other = in->kind[r] == LINK ? in->to_bus[r] : none;
    m->first_column[r] = lp->columns;
    for (int s = in->first_step[r]; s < in->first_step[r + 1]; s++)
        add_column(m, r, OUTPUT, bus, other, in->step_share[s], in->step_cost[s]);
    if (in->kind[r] == LINK || in->kind[r] == STORE) add_column(m, r, INTAKE, other, bus, 1, 0);
    if (in->kind[r] == STORE) add_column(m, r, LEVEL, none, none, in->duration_h[r], 0);
    m->end_column[r] = lp->columns;
    int rows[] = {2 * m->store_of[r], 2 * m->store_of[r] + 1, m->energy_row_of[r]};
    for (int i = 0; i < 3; i++) {
        if (rows[i] >= 0) {
            lp->tied_first[rows[i]] = m->first_column[r];
            lp->tied_end[rows[i]] = lp->columns;
            lp->tying_slope[rows[i]] = lp->slope[m->first_column[r]];
        }
    }
}

/* In play are existing resources with some capacity, and the placements that some portfolio uses. */
static void lay_out(Market *m, Arena *arena) {
    const Inputs *in = m->in;
    const Request *request = m->request;
    Program *lp = &m->s.b.lp;
    int count = in->resources, most = in->first_step[count] + 2 * count;
    char *in_play = TAKE(arena, char, count);
    if (arena->failed) return;
    for (int r = 0; r < in->first_new; r++) in_play[r] = in->capacity_mw[r] > 0;
    for (int e = 0; e < request->first_entry[request->portfolios]; e++)
        in_play[in->slot_resource[request->entry_slot[e]]] = 1;
    int **by_resource[] = {&m->first_column, &m->end_column, &m->store_of, &m->energy_row_of};
    int **whole[] = {&lp->resource,   &lp->role,    &lp->bus,  &lp->sink,         &lp->store,
                     &lp->energy_row, &lp->company, &m->loads, &m->column_profile};
    double **real[] = {&lp->share, &lp->cost, &lp->slope, &lp->stored, &lp->is_shed, &m->column_mw};
    for (int i = 0; i < 4; i++) *by_resource[i] = TAKE(arena, int, count);
    for (int i = 0; i < 9; i++) *whole[i] = TAKE(arena, int, most);
    for (int i = 0; i < 6; i++) *real[i] = TAKE(arena, double, most);
    if (arena->failed) return;
    for (int r = 0; r < count; r++) m->store_of[r] = in_play[r] && in->kind[r] == STORE ? lp->stores++ : -1;
    lp->tying = 2 * lp->stores;
    for (int r = 0; r < count; r++)
        m->energy_row_of[r] = in_play[r] && in->energy_profile[r] >= 0 ? lp->tying++ : -1;
    lp->tied_first = TAKE(arena, int, lp->tying);
    lp->tied_end = TAKE(arena, int, lp->tying);
    lp->tying_slope = TAKE(arena, double, lp->tying);
    for (int tied = 0; tied <= 1 && !arena->failed; tied++) {
        for (int r = 0; r < count; r++) {
            if (in_play[r] &&
                tied == (in->kind[r] == STORE || in->kind[r] == LINK || m->energy_row_of[r] >= 0)) {
                add_resource(m, r);
            }
        }
        if (!tied) lp->plain = lp->columns;
    }
}

static void open_market(Market *m, Arena *arena, const Inputs *in, const Request *request, int hours) {
    Basis *b = &m->s.b;
    Program *lp = &b->lp;
    m->in = b->in = in;
    m->request = request;
    b->arena = arena;
    m->state = -1;
    m->lines_out_count = -1;
    open_network(&lp->net, arena, in->pattern);
    lay_out(m, arena);
    lp->nodes = lp->net.buses + 1;
    lp->width = lp->tying + lp->net.lines + lp->net.buses;
    size_t variables = (size_t)hours * lp->columns, rows = (size_t)hours * lp->width;
    double **by_variable[] = {&lp->upper, &b->nudged, &b->reduced, &b->freedom, &b->alpha};
    for (int i = 0; i < 5; i++) *by_variable[i] = TAKE(arena, double, variables);
    lp->limit = TAKE(arena, double, rows);
    b->watched = TAKE(arena, double, rows);
    lp->demand = TAKE(arena, double, (size_t)hours * lp->nodes);
    lp->shift_flow = TAKE(arena, double, lp->width);
    lp->changed = TAKE(arena, char, hours);
    b->overload = TAKE(arena, double, hours);
    b->is_marginal = TAKE(arena, char, variables);
    b->choices = TAKE(arena, Keyed, 2 * variables + 2);
    size_t largest = variables < LARGEST_BASIS ? variables + 1 : LARGEST_BASIS + 1;
    m->s.spare = TAKE(arena, Marginal, largest);
    m->s.spare_rows = TAKE(arena, Binding, largest);
    open_point(&lp->point, arena, lp, hours);
    open_point(&b->slope, arena, lp, hours);
    Sum *sums[] = {&b->sum, &b->price};
    for (int i = 0; i < 2; i++) {
        *sums[i] =
            (Sum){TAKE(arena, double, (size_t)hours * lp->nodes),
                  TAKE(arena, double, (size_t)hours *(lp->columns - lp->plain)), TAKE(arena, char, hours)};
    }
    make_room(b);
    m->standing_mw = TAKE(arena, double, in->resources);
    m->capacity_mw = TAKE(arena, double, in->resources);
    m->wanted_mw = TAKE(arena, double, in->resources);
    m->slot_out = TAKE(arena, int, in->slots);
    m->lines_out = TAKE(arena, int, lp->net.lines);
    m->next_lines_out = TAKE(arena, int, lp->net.lines);
    if (arena->failed) return;
    for (int l = 0; l < lp->net.lines; l++) m->has_shift |= in->shift_mw[l] != 0 || in->offset_mw[l] != 0;
    /* Equal costs would let the method cycle. Each variable's nudge is its own, whatever else is in play. */
    for (int t = 0; t < hours; t++) {
        for (int j = 0; j < lp->columns; j++) {
            unsigned code =
                (unsigned)(lp->resource[j] * 64 + j - m->first_column[lp->resource[j]]) * 2654435761u +
                (unsigned)t * 40503u;
            code = (code ^ code >> 15) * 2246822519u;
            b->nudged[t * lp->columns + j] =
                lp->cost[j] + in->nudge * (1 + ABS(lp->cost[j]) / 10) * (0.5 + (code >> 8) / 16777216.0);
        }
    }
}

static void set_network(Market *m) {
    Basis *b = &m->s.b;
    Program *lp = &b->lp;
    Network *net = &lp->net;
    COPY(net->susceptance, m->in->susceptance, net->lines);
    for (int i = 0; i < m->lines_out_count; i++) net->susceptance[m->lines_out[i]] = 0;
    factor_network(net);
    double *limit = lp->limit + lp->tying, *injection = lp->demand;
    for (int l = 0; l < net->lines; l++) limit[l] = net->susceptance[l] != 0 ? m->in->limit_mw[l] : HUGE_MW;
    for (int t = 0; t < lp->hours; t++) {
        if (t) COPY(limit + (size_t)t * lp->width, limit, net->rows);
        COPY(b->watched + (size_t)t * lp->width + lp->tying, limit, net->rows);
    }
    if (!m->has_shift) return;
    ZERO(lp->shift_flow, net->rows);
    ZERO(injection, lp->nodes);
    for (int l = 0; l < net->lines; l++) {
        double mw = net->susceptance[l] != 0 ? m->in->shift_mw[l] : 0;
        lp->shift_flow[l] = mw + m->in->offset_mw[l];
        injection[net->pattern->from_bus[l]] -= mw;
        injection[net->pattern->to_bus[l]] += mw;
    }
    add_flows(net, injection, lp->shift_flow);
    ZERO(lp->shift_flow + net->lines, net->islands);
}

/* True if other lines are out than before. */
static int set_outages(Market *m, int state) {
    const Inputs *in = m->in;
    if (state == m->state) return 0;
    m->state = state;
    int count = 0, *out = m->next_lines_out;
    COPY(m->standing_mw, in->capacity_mw, in->first_new);
    for (int i = in->first_part[state]; i < in->first_part[state + 1]; i++) {
        int part = in->parts[i], r = in->part_resource[part];
        if (r >= 0) {
            /* What is left of a sum of capacities must be exactly nothing. */
            double left = m->standing_mw[r] - in->part_mw[part];
            m->standing_mw[r] = left > 1e-12 * in->capacity_mw[r] ? left : 0;
        }
        if (in->part_line[part] >= 0) out[count++] = in->part_line[part];
        for (int s = in->part_first_slot[part]; s < in->part_first_slot[part + 1]; s++)
            m->slot_out[in->part_slots[s]] = state + 1;
    }
    int same = count == m->lines_out_count;
    for (int i = 0; same && i < count; i++) same = out[i] == m->lines_out[i];
    if (same) return 0;
    m->next_lines_out = m->lines_out;
    m->lines_out = out;
    m->lines_out_count = count;
    return 1;
}

static inline double column_top(const Market *m, int t, int j) {
    if (m->s.b.lp.role[j] == LEVEL) return t ? 0 : m->column_mw[j];
    return m->column_mw[j] * weather_at(m->in, m->first_row + t, m->column_profile[j]);
}

static void set_tying_limit(Basis *b, int t, int r, double top, int watched) {
    size_t row = (size_t)t * b->lp.width + r;
    b->lp.point.value[row] -= top / 2 - b->lp.limit[row];
    b->lp.limit[row] = top / 2;
    b->watched[row] = watched ? top / 2 : HUGE_MW;
}

static void set_tying_limits(Market *m, int r) {
    Basis *b = &m->s.b;
    int s = m->store_of[r], hours = b->lp.hours;
    double mw = m->capacity_mw[r];
    for (int t = 0; t < hours && s >= 0; t++) {
        set_tying_limit(b, t, 2 * s, t < hours - 1 ? mw * m->in->duration_h[r] : 0, mw > 0);
        set_tying_limit(b, t, 2 * s + 1, column_top(m, t, m->first_column[r]), mw > 0);
    }
    for (int t = 0; t < hours && m->energy_row_of[r] >= 0; t++) {
        set_tying_limit(b, t, m->energy_row_of[r], t ? 0 : mw * energy_limit_h(m->in, r, m->first_row, hours),
                        !t && mw > 0);
    }
    for (int i = 0; i < b->size; i++) {
        Binding *q = &b->binding[i];
        if (q->factors || b->lp.tied_first[q->row] != m->first_column[r]) continue;
        b->watched[row_number(b, q)] = HUGE_MW;
        if (q->side * b->dual[i] > 0) q->side = -q->side;
    }
}

static void set_capacity(Market *m, int r, double mw) {
    Basis *b = &m->s.b;
    m->capacity_mw[r] = mw;
    for (int j = m->first_column[r]; j < m->end_column[r]; j++) {
        m->column_mw[j] = mw * b->lp.share[j];
        for (int t = 0; t < b->lp.hours; t++) {
            b->lp.upper[t * b->lp.columns + j] = column_top(m, t, j);
            if (!b->is_marginal[t * b->lp.columns + j]) stand(b, t, j, HUGE_MW);
        }
    }
    if (m->store_of[r] >= 0 || m->energy_row_of[r] >= 0) set_tying_limits(m, r);
}

static void set_portfolio(Market *m, int portfolio) {
    const Inputs *in = m->in;
    const Request *request = m->request;
    const int *first = request->first_entry, *slot = request->entry_slot;
    int both[] = {m->portfolio, portfolio};
    for (int e = first[portfolio]; e < first[portfolio + 1]; e++) {
        int r = in->slot_resource[slot[e]];
        if (m->slot_out[slot[e]] != m->state + 1)
            m->wanted_mw[r] += request->entry_share[e] * in->capacity_mw[r];
    }
    for (int i = 0; i < 2; i++) {
        for (int e = first[both[i]]; e < first[both[i] + 1]; e++) {
            int r = in->slot_resource[slot[e]];
            if (m->wanted_mw[r] != m->capacity_mw[r]) set_capacity(m, r, m->wanted_mw[r]);
        }
    }
    for (int e = first[portfolio]; e < first[portfolio + 1]; e++)
        m->wanted_mw[in->slot_resource[slot[e]]] = 0;
    if (request->owned_share[portfolio] != request->owned_share[m->portfolio]) {
        for (int r = 0; r < in->first_new; r++)
            if (in->owned[r]) set_capacity(m, r, m->standing_mw[r] * request->owned_share[portfolio]);
    }
    m->portfolio = portfolio;
}

static void set_hour(Market *m, int t) {
    Basis *b = &m->s.b;
    Program *lp = &b->lp;
    int first = t * lp->columns;
    double *restrict upper = lp->upper + first, *restrict x = lp->point.x + first,
                     *restrict freedom = b->freedom + first;
    double *demand = lp->demand + t * lp->nodes, total = 0;
    const double *weather = m->in->weather + (size_t)(m->first_row + t) * m->in->profiles,
                 *reduced = b->reduced + first;
    const char *is_marginal = b->is_marginal + first;
    for (int j = 0; j < lp->plain; j++) upper[j] = m->column_mw[j] * weather[m->column_profile[j]];
    for (int j = lp->plain; j < lp->columns; j++) upper[j] = column_top(m, t, j);
    for (int j = 0; j < lp->columns; j++) {
        double way = freedom[j] != 0 ? freedom[j] : reduced[j] < 0 ? -1 : 1;
        freedom[j] = ((upper[j] > 0) & !is_marginal[j]) ? way : 0;
        x[j] = is_marginal[j] ? x[j] : way < 0 ? upper[j] : 0;
    }
    ZERO(demand, lp->nodes);
    for (int i = 0; i < m->load_count; i++) total += demand[lp->bus[m->loads[i]]] = upper[m->loads[i]];
    if (t == m->in->firm_hour) {
        demand[m->in->firm_bus] += m->in->firm_mw;
        total += ABS(m->in->firm_mw);
    }
    lp->scale_mw = larger(lp->scale_mw, total);
}

/* Keeps the portfolio of the market before, apart from its outages, which `set_portfolio` brings in. */
static void set_market(Market *m, int condition, int state) {
    const Inputs *in = m->in;
    Basis *b = &m->s.b;
    Program *lp = &b->lp;
    int other_length = in->hours[condition] != lp->hours, other_lines = set_outages(m, state) || other_length;
    if (other_length) {
        empty_basis(b);
        lp->hours = in->hours[condition];
    }
    if (other_lines) set_network(m);
    m->first_row = in->first_row[condition];
    m->level = in->level[condition];
    double owned_share = m->request->owned_share[m->portfolio], largest = 0;
    for (int r = 0; r < in->first_new; r++) {
        m->capacity_mw[r] = m->standing_mw[r] * (in->kind[r] >= LOAD ? m->level
                                                 : in->owned[r]      ? owned_share
                                                                     : 1);
    }
    for (int j = 0; j < lp->columns; j++)
        largest = larger(largest, m->column_mw[j] = m->capacity_mw[lp->resource[j]] * lp->share[j]);
    /* With little or no load, what stores and phase shifts move sets the size of the rounding. */
    lp->scale_mw = 1e-9 + 1e-6 * largest;
    for (int l = 0; m->has_shift && l < lp->net.lines; l++)
        lp->scale_mw = larger(lp->scale_mw, ABS(lp->shift_flow[l]) + ABS(in->shift_mw[l]));
    for (int t = 0; t < lp->hours; t++) set_hour(m, t);
    for (int r = 0; lp->tying && r < in->resources; r++)
        if (m->store_of[r] >= 0 || m->energy_row_of[r] >= 0) set_tying_limits(m, r);
    if (other_lines) {
        invert(b, m->s.spare, m->s.spare_rows);
        restart(b);
    } else {
        evaluate_rows(lp);
    }
}
