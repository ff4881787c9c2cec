/* One market as a linear program in shift-factor form, over T hours:
 *
 *     minimise c'x   subject to   0 <= x <= u,   -limit <= A x + constant <= limit.
 *
 * Each hour has the same J *columns*: offer steps, shedding, the two ways of a DC link, and each store's
 * charging and first level. A column injects at `bus` and draws from `sink`. *Variable* t J + j is column j
 * in hour t.
 *
 * Each hour has W *rows*, and row t W + r is row r of hour t. The first K tie hours together, and the network
 * rows follow. A tying row that lies between 0 and some top is shifted by half of it, so that it is symmetric
 * too.
 *
 *     2 s       store s's level at the hour's end, in [0, Energy]; in the last hour, its net intake, = 0
 *     2 s + 1   its charging + discharging, in [0, Power]
 *     2 S + h   in hour 0 only: the day's output of resource h, in [0, its energy limit]
 *
 * Only the rows that bind enter the basis, so the matrix A is never formed. */

/* Up to this many, adding buses' shift factors is quicker than a solve. */
#define FEW_BUSES 40

/* A value for every variable and row: the dispatch itself, or its slope as the company's capacity changes. */
typedef struct {
    double *x, *value;                /* by variable; by row */
    double *pending;                  /* by hour and bus: MW injected and not yet in `value` */
    int *pending_bus, *pending_count; /* the buses of each hour that have some */
    char *listed;
    int any_pending;
} Point;

typedef struct {
    Network net;
    int hours, columns, tying, width, stores; /* T, J, K, W, S */
    int plain;                                /* the first columns, which have no sink and are in no tying row */
    int nodes;                                /* the buses, and one that stands for none */
    /* By column. */
    int *resource, *role, *bus, *sink, *store, *energy_row;
    double *share, *cost, *slope, *stored; /* `stored`: MWh into its store for each MWh of the column */
    int *company, company_columns;         /* the columns of owned and new plant */
    int *tied_first, *tied_end;            /* by tying row: the columns of its resource */
    double *tying_slope;   /* by tying row: like `slope`, the direction if it is the company's */
    double *upper, *limit; /* by variable; by row */
    double *demand;        /* by hour and bus */
    double *shift_flow;    /* by network row: with no injection at all */
    Point point;
    double scale_mw;
    double total_cost, shed_mwh; /* of `point` */
    double *is_shed;             /* by column, 0 or 1 */
    double travelled_mw;         /* since the rows were last worked out from nothing */
    char *changed;               /* by hour: network rows have moved since they were last scanned */
} Program;

static void open_point(Point *p, Arena *arena, const Program *lp, int hours) {
    size_t cells = (size_t)hours * lp->nodes;
    *p = (Point){
        TAKE(arena, double, (size_t)hours * lp->columns),
        TAKE(arena, double, (size_t)hours * lp->width),
        TAKE(arena, double, cells),
        TAKE(arena, int, cells),
        TAKE(arena, int, hours),
        TAKE(arena, char, cells),
        0,
    };
}

/* A's entry for tying row r of hour `row_hour`, and column j of hour t. */
static inline double tying_entry(const Program *lp, int row_hour, int r, int t, int j) {
    if (r >= 2 * lp->stores) return lp->energy_row[j] == r;
    if (lp->store[j] != r / 2) return 0;
    if (r % 2) return t == row_hour && lp->role[j] != LEVEL;
    if (lp->role[j] == LEVEL) return row_hour < lp->hours - 1;
    return t <= row_hour ? lp->stored[j] : 0;
}

static inline void add_to_tying_rows(const Program *lp, double *value, int t, int j, double step) {
    int s = lp->store[j], level = lp->role[j] == LEVEL;
    if (lp->energy_row[j] >= 0) value[lp->energy_row[j]] += step;
    if (s < 0) return;
    for (int h = t; h < lp->hours - level; h++) value[(size_t)h * lp->width + 2 * s] += lp->stored[j] * step;
    if (!level) value[(size_t)t * lp->width + 2 * s + 1] += step;
}

static inline void inject(const Program *lp, Point *p, int t, int bus, double mw) {
    if (bus == lp->net.buses) return;
    int first = t * lp->nodes;
    p->pending[first + bus] += mw;
    if (!p->listed[first + bus]) {
        p->listed[first + bus] = 1;
        p->pending_bus[first + p->pending_count[t]++] = bus;
    }
    p->any_pending = 1;
}

/* Moves column j of hour t. The network rows follow at the next `flush`. */
static inline void shift(Program *lp, Point *p, int t, int j, double step) {
    if (step == 0) return;
    p->x[t * lp->columns + j] += step;
    inject(lp, p, t, lp->bus[j], step);
    if (j >= lp->plain) {
        inject(lp, p, t, lp->sink[j], -step);
        add_to_tying_rows(lp, p->value, t, j, step);
    }
    if (p == &lp->point) {
        lp->total_cost += lp->cost[j] * step;
        lp->shed_mwh += lp->is_shed[j] * step;
        lp->travelled_mw += ABS(step);
    }
}

static inline void place(Program *lp, Point *p, int t, int j, double mw) {
    shift(lp, p, t, j, mw - p->x[t * lp->columns + j]);
    p->x[t * lp->columns + j] = mw;
}

/* Brings the network rows up to date: by kept shift factors where few buses have changed, else by one solve.
 */
static void flush(Program *lp, Point *p) {
    if (!p->any_pending) return;
    p->any_pending = 0;
    Network *net = &lp->net;
    for (int t = 0; t < lp->hours; t++) {
        int count = p->pending_count[t], first = t * lp->nodes, unknown = count > FEW_BUSES;
        if (!count) continue;
        const int *buses = p->pending_bus + first;
        double *mw = p->pending + first, *rows = p->value + (size_t)t * lp->width + lp->tying;
        const double *factors[FEW_BUSES];
        double steps[FEW_BUSES];
        for (int i = 0; i < count && count <= FEW_BUSES; i++)
            unknown |= !(factors[i] = factors_of_bus(net, buses[i]));
        for (int i = 0; i < count && !unknown; i++) steps[i] = mw[buses[i]];
        if (unknown)
            add_flows(net, mw, rows);
        else
            add_several(rows, steps, factors, count, net->rows);
        for (int i = 0; i < count; i++) {
            mw[buses[i]] = 0;
            p->listed[first + buses[i]] = 0;
        }
        p->pending_count[t] = 0;
        if (p == &lp->point) lp->changed[t] = 1;
    }
}

/* Works out every row of the dispatch from nothing, which also sheds the rounding of many small steps. */
static void evaluate_rows(Program *lp) {
    Point *p = &lp->point;
    lp->total_cost = lp->shed_mwh = lp->travelled_mw = 0;
    for (int t = 0; t < lp->hours; t++)
        for (int r = 0; r < lp->tying; r++)
            p->value[(size_t)t * lp->width + r] = -lp->limit[(size_t)t * lp->width + r];
    for (int t = 0; t < lp->hours; t++) {
        const double *x = p->x + t * lp->columns, *demand = lp->demand + t * lp->nodes;
        double *mw = p->pending + t * lp->nodes, *rows = p->value + (size_t)t * lp->width + lp->tying;
        for (int n = 0; n < lp->nodes; n++) mw[n] = -demand[n];
        for (int j = 0; j < lp->columns; j++) mw[lp->bus[j]] += x[j];
        for (int j = lp->plain; j < lp->columns; j++) {
            if (x[j] != 0) {
                mw[lp->sink[j]] -= x[j];
                add_to_tying_rows(lp, p->value, t, j, x[j]);
            }
        }
        COPY(rows, lp->shift_flow, lp->net.rows);
        add_flows(&lp->net, mw, rows);
        lp->total_cost += dot(lp->cost, x, lp->columns);
        lp->shed_mwh += dot(lp->is_shed, x, lp->columns);
        ZERO(mw, lp->nodes);
        ZERO(p->listed + t * lp->nodes, lp->nodes);
        p->pending_count[t] = 0;
        lp->changed[t] = 1;
    }
    p->any_pending = 0;
}
