/* The dual simplex method with bound flipping, on the program of program.h.
 *
 * An iteration takes the marginal variable or the row that is furthest outside its bounds. Row p of the
 * inverse, rho, and alpha = rho'A say how far each other variable and each binding row would relieve it. They
 * are taken in the order of reduced cost / relief, each to its other bound, until one suffices; that one
 * enters.
 *
 * Price ties. If the optimum has a marginal variable or a free row at a bound, several prices clear the
 * market. The slope of the cost as the company's capacity shrinks is its profit at the prices best for it. So
 * the method goes on with the slope of the dispatch in place of the dispatch, watching only the bounds that
 * are touched. That is the limit of shrinking by a hair, and no size of hair has to suit both a 0.1 MW unit
 * and a 50 GW fleet. */

enum { TIED = -1 }; /* optimal, with a bound touched */

typedef struct {
    double excess, side;
    int place, hour, row;
} Breach; /* place is -1 for a row */

typedef struct {
    Basis b;
    Marginal *spare;
    Binding *spare_rows;
} Simplex;

static inline double tie_mw(const Basis *b) { return b->in->tie * b->lp.scale_mw; }

static inline double top_of(const Basis *b, const Point *p, int t, int j) {
    return b->lp.upper[t * b->lp.columns + j] * (p == &b->slope ? b->lp.slope[j] : 1);
}

static inline double limit_of(const Basis *b, const Point *p, int hour, int row) {
    double limit = b->lp.limit[(size_t)hour * b->lp.width + row];
    return p != &b->slope ? limit : row < b->lp.tying ? limit * b->lp.tying_slope[row] : 0;
}

/* Puts a variable that is not marginal at the bound that its reduced cost asks for. True if it had to cross
 * over. */
static inline int stand(Basis *b, int t, int j, double slack) {
    int v = t * b->lp.columns + j;
    double was = b->freedom[v];
    if (b->lp.upper[v] <= 0)
        b->freedom[v] = 0;
    else if (was == 0 || was * b->reduced[v] < -slack)
        b->freedom[v] = b->reduced[v] < 0 ? -1 : 1;
    place(&b->lp, &b->lp.point, t, j, b->freedom[v] < 0 ? b->lp.upper[v] : 0);
    return was != b->freedom[v];
}

/* Works out the duals and reduced costs afresh. True if that moved anything to its other bound. */
static int refresh_duals(Basis *b) {
    Program *lp = &b->lp;
    int moved = 0;
    double slack = b->in->dual_slack;
    find_duals(b, b->nudged, lp->columns, b->dual);
    combine(b, b->dual, &b->sum);
    for (int t = 0; t < lp->hours; t++) {
        int first = t * lp->columns, wrong = 0;
        double *reduced = b->reduced + first;
        ZERO(reduced, spread(lp, &b->sum, t, reduced));
        for (int j = 0; j < lp->columns; j++) {
            reduced[j] = b->nudged[first + j] - reduced[j];
            double freedom = b->freedom[first + j];
            wrong |= (freedom * reduced[j] < -slack) |
                     ((freedom == 0) & (lp->upper[first + j] > 0) & !b->is_marginal[first + j]);
        }
        for (int j = 0; wrong && j < lp->columns; j++)
            if (!b->is_marginal[first + j]) moved |= stand(b, t, j, slack);
    }
    for (int i = 0; i < b->size; i++) {
        Binding *q = &b->binding[i];
        if (q->side * b->dual[i] > slack) {
            q->side = -q->side;
            moved |= lp->limit[row_number(b, q)] > 0;
        }
    }
    b->pivots_since_duals = 0;
    return moved;
}

/* Call after the basis has been emptied or inverted: what was dropped from it may stand anywhere. */
static void restart(Basis *b) {
    Program *lp = &b->lp;
    for (int v = 0; v < lp->hours * lp->columns; v++)
        lp->point.x[v] = b->is_marginal[v] ? lp->point.x[v] : b->freedom[v] < 0 ? lp->upper[v] : 0;
    refresh_duals(b);
    evaluate_rows(lp);
}

/* Moves the marginal variables until the binding rows are at their limits, measured on the network itself. */
static int hold_rows(Basis *b, Point *p, double tolerance) {
    Program *lp = &b->lp;
    for (int pass = 0;; pass++) {
        flush(lp, p);
        double worst = 0, noise = 1e-3 * tolerance, *steps = b->weights;
        for (int i = 0; i < b->size; i++) {
            const Binding *q = &b->binding[i];
            double miss = q->side * limit_of(b, p, q->hour, q->row) - p->value[row_number(b, q)];
            if (ABS(miss) <= noise) continue;
            if (worst == 0) ZERO(steps, b->size);
            add_scaled(steps, miss, response(b, i), b->size);
            worst = larger(worst, ABS(miss));
        }
        if (worst == 0 || pass == 3) return worst <= tolerance;
        for (int i = 0; i < b->size; i++)
            if (ABS(steps[i]) > 1e-2 * noise)
                shift(lp, p, b->marginal[i].hour, b->marginal[i].column, steps[i]);
    }
}

static inline double hour_overload(Basis *b, int t) {
    Program *lp = &b->lp;
    if (lp->changed[t]) {
        size_t first = (size_t)t * lp->width + lp->tying;
        b->overload[t] = largest_excess(lp->point.value + first, b->watched + first, lp->net.rows);
        lp->changed[t] = 0;
    }
    return b->overload[t];
}

/* The bound that the dispatch breaks most. The excess is negative if all have room. */
static Breach worst_breach(Basis *b) {
    Program *lp = &b->lp;
    Breach worst = {-HUGE_MW, 0, -1, 0, 0};
    for (int p = 0; p < b->size; p++) {
        int v = b->marginal[p].hour * lp->columns + b->marginal[p].column;
        double over = lp->point.x[v] - lp->upper[v], under = -lp->point.x[v];
        if (larger(over, under) > worst.excess)
            worst = (Breach){larger(over, under), over > under ? 1 : -1, p, 0, 0};
    }
    int hour = -1;
    double overload = worst.excess;
    for (int t = 0; t < lp->hours; t++) {
        const double *value = lp->point.value + (size_t)t * lp->width,
                     *watched = b->watched + (size_t)t * lp->width;
        for (int r = 0; r < lp->tying; r++)
            if (ABS(value[r]) - watched[r] > worst.excess)
                worst = (Breach){ABS(value[r]) - watched[r], value[r] > 0 ? 1 : -1, -1, t, r};
        if (hour_overload(b, t) > overload) overload = b->overload[hour = t];
    }
    if (hour < 0 || overload <= larger(worst.excess, -tie_mw(b))) return worst;
    const double *value = lp->point.value + (size_t)hour * lp->width,
                 *watched = b->watched + (size_t)hour * lp->width;
    int r = lp->tying;
    while (r < lp->tying + lp->net.rows - 1 && ABS(value[r]) - watched[r] < overload) r++;
    worst = (Breach){overload, value[r] > 0 ? 1 : -1, -1, hour, r};
    return worst;
}

/* Of the bounds that the dispatch touches, the one that its slope breaks most. */
static Breach worst_slope(Basis *b) {
    Program *lp = &b->lp;
    Breach worst = {0, 0, -1, 0, 0};
    double tie = tie_mw(b);
    for (int p = 0; p < b->size; p++) {
        int t = b->marginal[p].hour, j = b->marginal[p].column, v = t * lp->columns + j;
        double over = b->slope.x[v] - top_of(b, &b->slope, t, j), under = -b->slope.x[v];
        if (lp->point.x[v] >= lp->upper[v] - tie && over > worst.excess) worst = (Breach){over, 1, p, 0, 0};
        if (lp->point.x[v] <= tie && under > worst.excess) worst = (Breach){under, -1, p, 0, 0};
    }
    for (int t = 0; t < lp->hours; t++) {
        size_t first = (size_t)t * lp->width;
        int end = lp->tying + (hour_overload(b, t) >= -tie ? lp->net.rows : 0);
        for (int r = 0; r < end; r++) {
            for (int side = -1; side <= 1; side += 2) {
                if (side * lp->point.value[first + r] < b->watched[first + r] - tie) continue;
                double excess = side * b->slope.value[first + r] - limit_of(b, &b->slope, t, r);
                if (excess > worst.excess) worst = (Breach){excess, side, -1, t, r};
            }
        }
    }
    return worst;
}

/* Lists what would relieve the breach, by reduced cost / relief. Variables are items from 0 up, rows from -1
 * down. */
static int list_choices(Basis *b, const double *rho, double side, double least_relief) {
    const Program *lp = &b->lp;
    int count = 0;
    for (int t = 0; t < lp->hours; t++) {
        if (!b->sum.touched[t]) continue;
        int first = t * lp->columns, start = count;
        const double *alpha = b->alpha + first, *freedom = b->freedom + first;
        for (int j = spread(lp, &b->sum, t, b->alpha + first); j < lp->columns; j++) {
            b->choices[count].item = first + j;
            count += side * alpha[j] * freedom[j] > least_relief;
        }
        for (int c = start; c < count; c++)
            b->choices[c].key = side * b->reduced[b->choices[c].item] / b->alpha[b->choices[c].item];
    }
    for (int i = 0; i < b->size; i++) {
        const Binding *q = &b->binding[i];
        if (side * rho[i] * q->side > least_relief && lp->limit[row_number(b, q)] > 0)
            b->choices[count++] = (Keyed){-side * b->dual[i] / rho[i], -1 - i};
    }
    return count;
}

/* Orders the choices as far as the one that ends the excess, and returns its place. -1 if none does. */
static int choose(Basis *b, const double *rho, int count, double excess) {
    Keyed *choices = b->choices;
    for (int c = 0; c < count; c++) {
        /* Most pivots take the first or the second, so sorting all is put off. */
        if (c == 12) sort_by_key(choices + c, count - c);
        if (c < 12) {
            int best = c;
            double least = choices[c].key;
            AS_WRITTEN
            for (int other = c + 1; other < count; other++) {
                if (__builtin_expect(choices[other].key < least, 0)) {
                    least = choices[other].key;
                    best = other;
                }
            }
            Keyed chosen = choices[best];
            choices[best] = choices[c];
            choices[c] = chosen;
        }
        int item = choices[c].item;
        excess -= item >= 0 ? ABS(b->alpha[item]) * b->lp.upper[item]
                            : ABS(rho[-1 - item]) * 2 * b->lp.limit[row_number(b, &b->binding[-1 - item])];
        if (excess <= 0) return c;
    }
    return -1;
}

/* One iteration. `excess` is what flipping must remove; 0 lets nothing flip. False if nothing can enter. */
static int pivot(Basis *b, Breach breach, double excess) {
    Program *lp = &b->lp;
    int p = breach.place >= 0 ? breach.place : add_row(b, breach.hour, breach.row, breach.side);
    if (breach.place >= 0) find_rho(b, p);
    double *rho = b->rho, side = breach.side;
    double least_relief = b->in->smallest_pivot * larger(1, 1e-2 * drop_dust(rho, b->size));
    combine(b, rho, &b->sum);
    int last = choose(b, rho, list_choices(b, rho, side, least_relief), excess);
    if (last < 0) {
        if (breach.place < 0) watch(b, &b->binding[--b->size]);
        return 0;
    }
    int entering = b->choices[last].item;
    double step = side * larger(b->choices[last].key, 0);
    add_scaled(b->dual, step, rho, b->size);
    for (int t = 0; t < lp->hours; t++) {
        int first = b->sum.touched[t] == 2 ? 0 : lp->plain, v = t * lp->columns + first;
        if (b->sum.touched[t]) add_scaled(b->reduced + v, -step, b->alpha + v, lp->columns - first);
    }
    for (int c = 0; c < last; c++) {
        int v = b->choices[c].item;
        if (v < 0) {
            b->binding[-1 - v].side *= -1;
            continue;
        }
        b->freedom[v] = -b->freedom[v];
        place(lp, &lp->point, v / lp->columns, v % lp->columns, b->freedom[v] < 0 ? lp->upper[v] : 0);
    }
    if (breach.place >= 0) {
        int t = b->marginal[p].hour, j = b->marginal[p].column, v = t * lp->columns + j;
        b->is_marginal[v] = 0;
        b->freedom[v] = lp->upper[v] > 0 ? -side : 0;
        place(lp, &lp->point, t, j, side > 0 ? lp->upper[v] : 0);
    }
    /* A small pivot magnifies rounding, so it brings the next refresh forward. */
    int age = ABS(entering >= 0 ? b->alpha[entering] : rho[-1 - entering]) < 1e5 * least_relief ? 1000 : 1;
    b->pivots_since_duals += age;
    b->pivots_since_inverse += age / 10 + 1;
    b->counts[0]++;
    if (entering >= 0)
        enter_variable(b, p, entering / lp->columns, entering % lp->columns);
    else
        release_row(b, p, -1 - entering);
    return 1;
}

static inline int most_pivots(const Program *lp) { return 200 + 4 * lp->hours * (lp->columns + lp->tying); }

static int optimise(Simplex *s) {
    Basis *b = &s->b;
    Program *lp = &b->lp;
    double tie = tie_mw(b);
    for (int left = most_pivots(lp); left > 0 && make_room(b); left--) {
        if (b->pivots_since_inverse > 400 + 8 * b->size) {
            invert(b, s->spare, s->spare_rows);
            restart(b);
        }
        if (!hold_rows(b, &lp->point, tie)) return UNSETTLED;
        Breach breach = worst_breach(b);
        if (breach.excess > tie) {
            if (!pivot(b, breach, breach.excess - tie / 2)) return INFEASIBLE;
        } else if (lp->travelled_mw * 1e-16 > 1e-2 * tie) {
            evaluate_rows(lp);
        } else if (b->pivots_since_duals < 32 + b->size || !refresh_duals(b)) {
            return breach.excess < -tie ? OPTIMAL : TIED;
        }
    }
    return UNSETTLED;
}

/* Goes on from a tied optimum to the prices that hold as the company's capacity moves by `slope`. */
static int settle_tie(Basis *b) {
    Program *lp = &b->lp;
    Point *slope = &b->slope;
    double company_mw = 0;
    ZERO(slope->x, lp->hours * lp->columns);
    for (int t = 0; t < lp->hours; t++) {
        double *value = slope->value + (size_t)t * lp->width;
        ZERO(value + lp->tying, lp->net.rows);
        for (int r = 0; r < lp->tying; r++) value[r] = -limit_of(b, slope, t, r);
    }
    for (int t = 0; t < lp->hours; t++) {
        for (int c = 0; c < lp->company_columns; c++) {
            int j = lp->company[c];
            company_mw = larger(company_mw, lp->upper[t * lp->columns + j]);
            if (b->freedom[t * lp->columns + j] < 0) shift(lp, slope, t, j, top_of(b, slope, t, j));
        }
    }
    double tolerance = b->in->tie * company_mw;
    for (int left = most_pivots(lp); company_mw > 0; left--) {
        if (!make_room(b) || !hold_rows(b, slope, tolerance) || !left) return UNSETTLED;
        Breach breach = worst_slope(b);
        if (breach.excess <= tolerance) break;
        Marginal leaving = b->marginal[breach.place < 0 ? 0 : breach.place];
        /* No way on: a phase shift needs all of this plant. Its price has no top, so the one in hand stands.
         */
        if (!pivot(b, breach, 0)) break;
        if (breach.place >= 0) {
            place(lp, slope, leaving.hour, leaving.column,
                  breach.side > 0 ? top_of(b, slope, leaving.hour, leaving.column) : 0);
        }
    }
    return OPTIMAL;
}

/* Prices at the true costs. False if they do not make the marginal variables marginal. */
static int find_prices(Basis *b) {
    Program *lp = &b->lp;
    if (b->priced) return 1;
    find_duals(b, lp->cost, 0, b->weights);
    combine(b, b->weights, &b->price);
    for (int p = 0; p < b->size; p++) {
        int j = b->marginal[p].column;
        if (ABS(lp->cost[j] - sum_for(lp, &b->price, b->marginal[p].hour, j)) >
            b->in->nudge * (1 + ABS(lp->cost[j]))) {
            return 0;
        }
    }
    for (int t = 0; t < lp->hours; t++)
        if (b->price.touched[t] < 2) ZERO(b->price.at_bus + t * lp->nodes, lp->nodes);
    b->pricings++;
    return b->priced = 1;
}

/* From the basis in hand, then from the same inverted afresh, then from none. */
static int clear_market(Simplex *s, const Request *request) {
    Basis *b = &s->b;
    for (int attempt = 0;; attempt++) {
        int status = optimise(s);
        if (status == TIED) status = request->direction ? settle_tie(b) : OPTIMAL;
        if (status == OPTIMAL && (request->cost_only || find_prices(b))) return OPTIMAL;
        if (status == INFEASIBLE && attempt) return INFEASIBLE;
        if (attempt == 2 || !make_room(b)) return UNSETTLED;
        if (attempt)
            empty_basis(b);
        else
            invert(b, s->spare, s->spare_rows);
        restart(b);
        b->counts[1]++;
    }
}
