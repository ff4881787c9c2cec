/* A basis: k binding rows, k marginal variables, and the inverse of A's k by k part that they share.
 *
 * Every variable and row is bounded on both sides, so any basis is dual feasible once each of the others
 * stands at the bound that its reduced cost asks for. A basis therefore carries over to any load, capacity or
 * outage. */

/* Past this the dense inverse takes 128 MB, and a sparse solver does better. */
#define LARGEST_BASIS 4000
/* With more binding than this, one solve gives their weighted sum sooner than their rows do. */
#define MANY_LINES 80
/* Relative to the largest of its vector, an entry this small is rounding. Dropping it keeps hours apart. */
#define DUST 1e-14

typedef struct {
    int hour, column;
} Marginal;
typedef struct {
    int hour, row;
    double side;
    const double *factors;
} Binding; /* side: 1 at limit, -1 at -limit */

/* A weighted sum of the binding rows, w'A, as a value at each bus and a further term for each tied column. */
typedef struct {
    double *at_bus, *tied;
    char *touched;
} Sum;

typedef struct {
    Program lp;
    Arena *arena;
    const Inputs *in;
    int size, room;
    Marginal *marginal;
    Binding *binding;
    double *inverse;          /* by binding row and marginal variable, `room` to a line */
    double *dual;             /* by binding row, at the nudged costs */
    double *nudged, *reduced; /* costs by variable */
    double *freedom;   /* by variable: 1 if it may rise from 0, -1 if fall from u, 0 if marginal or u = 0 */
    char *is_marginal; /* by variable */
    double *watched;   /* by row: its limit, or HUGE_MW while it binds */
    double *overload;  /* by hour: the most by which a watched network row passes its limit */
    Sum sum, price;    /* scratch; the duals at the true costs */
    int priced, pricings, pivots_since_duals, pivots_since_inverse;
    double *rho, *weights, *entries; /* scratch, by place in the basis */
    double *alpha;                   /* scratch, by variable */
    Keyed *choices;
    Point slope;
    double *counts;
} Basis;

/* How each marginal variable moves with binding row i. */
static inline double *response(const Basis *b, int i) { return b->inverse + (size_t)i * b->room; }
static inline size_t row_number(const Basis *b, const Binding *q) {
    return (size_t)q->hour * b->lp.width + q->row;
}

static inline int is_line(const Program *lp, const Binding *q) {
    return q->factors && q->row < lp->tying + lp->net.lines;
}

static inline double entry(const Program *lp, const Binding *q, int t, int j) {
    if (q->factors) return q->hour == t ? q->factors[lp->bus[j]] - q->factors[lp->sink[j]] : 0;
    return j < lp->plain ? 0 : tying_entry(lp, q->hour, q->row, t, j);
}

/* For one more row. False if there is none. */
static int make_room(Basis *b) {
    if (!b->lp.net.spare_row) b->lp.net.spare_row = TAKE(b->arena, double, b->lp.nodes);
    if (b->arena->failed || b->size >= LARGEST_BASIS) return 0;
    if (b->size < b->room) return 1;
    Basis old = *b;
    b->room = 2 * old.room + 12; /* Not a power of two, whose lines would all share a place in the cache. */
    b->inverse = TAKE(b->arena, double, (size_t)b->room * b->room);
    b->marginal = TAKE(b->arena, Marginal, b->room);
    b->binding = TAKE(b->arena, Binding, b->room);
    b->dual = TAKE(b->arena, double, b->room);
    b->rho = TAKE(b->arena, double, b->room);
    b->weights = TAKE(b->arena, double, b->room);
    b->entries = TAKE(b->arena, double, b->room);
    if (b->arena->failed) return 0;
    for (int p = 0; p < b->size; p++) {
        COPY(response(b, p), response(&old, p), b->size);
        b->marginal[p] = old.marginal[p];
        b->binding[p] = old.binding[p];
        b->dual[p] = old.dual[p];
    }
    return 1;
}

/* Fills `sum` for the hours that the weights touch. */
static void combine(Basis *b, const double *weights, Sum *sum) {
    Program *lp = &b->lp;
    int tied = lp->columns - lp->plain, solved = lp->hours == 1 && b->size > MANY_LINES;
    ZERO(sum->touched, lp->hours);
    if (solved) {
        ZERO(lp->net.flow, lp->net.lines);
        ZERO(sum->tied, tied);
        for (int i = 0; i < b->size; i++)
            if (is_line(lp, &b->binding[i])) lp->net.flow[b->binding[i].row - lp->tying] = weights[i];
        sum_line_factors(&lp->net, sum->at_bus);
        sum->touched[0] = 2;
    }
    for (int i = 0; i < b->size; i++) {
        const Binding *q = &b->binding[i];
        if (weights[i] == 0 || (solved && is_line(lp, q))) continue;
        int spans = !q->factors && (q->row >= 2 * lp->stores || q->row % 2 == 0);
        int first = spans ? 0 : q->hour, last = spans && q->row >= 2 * lp->stores ? lp->hours - 1 : q->hour;
        for (int t = first; t <= last; t++) {
            if (!sum->touched[t]) ZERO(sum->tied + t * tied, tied);
            /* 1: only tied columns are touched; 2: buses too. */
            if (q->factors && sum->touched[t] < 2) {
                ZERO(sum->at_bus + t * lp->nodes, lp->nodes);
                sum->touched[t] = 2;
            }
            if (q->factors) {
                add_scaled(sum->at_bus + t * lp->nodes, weights[i], q->factors, lp->nodes);
                continue;
            }
            if (!sum->touched[t]) sum->touched[t] = 1;
            for (int j = lp->tied_first[q->row]; j < lp->tied_end[q->row]; j++)
                sum->tied[t * tied + j - lp->plain] += weights[i] * tying_entry(lp, q->hour, q->row, t, j);
        }
    }
}

static inline double sum_for(const Program *lp, const Sum *sum, int t, int j) {
    const double *at_bus = sum->at_bus + t * lp->nodes;
    double value = sum->touched[t] == 2 ? at_bus[lp->bus[j]] - at_bus[lp->sink[j]] : 0;
    return j < lp->plain || !sum->touched[t]
               ? value
               : value + sum->tied[t * (lp->columns - lp->plain) + j - lp->plain];
}

/* Writes the sum for hour t by column. Returns the first column that can be other than zero. */
static inline int spread(const Program *lp, const Sum *sum, int t, double *restrict by_column) {
    const double *at_bus = sum->at_bus + t * lp->nodes;
    if (sum->touched[t] == 2)
        for (int j = 0; j < lp->plain; j++) by_column[j] = at_bus[lp->bus[j]];
    for (int j = lp->plain; j < lp->columns; j++) by_column[j] = sum_for(lp, sum, t, j);
    return sum->touched[t] == 2 ? 0 : lp->plain;
}

/* Returns the largest entry in size. */
static inline double drop_dust(double *vector, int count) {
    Four most = {0};
    int last = 0;
    AS_WRITTEN
    for (; last + 4 <= count; last += 4) most = LARGER(most, __builtin_elementwise_abs(FOUR(vector + last)));
    double largest = LARGEST(most);
    AS_WRITTEN
    for (; last < count; last++) largest = larger(largest, ABS(vector[last]));
    for (int i = 0; i < count; i++) vector[i] = ABS(vector[i]) > DUST * largest ? vector[i] : 0;
    return largest;
}

/* Adds a row, with its own value as a marginal variable that must leave next. Returns the place of both, and
 * sets `rho`. */
static int add_row(Basis *b, int hour, int row, double side) {
    Program *lp = &b->lp;
    int k = b->size++;
    Binding *q = &b->binding[k];
    *q = (Binding){hour, row, side, row < lp->tying ? NULL : factors_of_row(&lp->net, row - lp->tying)};
    /* The row's value moves with the marginal variables that it holds, and they with the binding rows. */
    ZERO(b->rho, k);
    ZERO(response(b, k), k);
    for (int p = 0; p < k; p++) {
        double a = entry(lp, q, b->marginal[p].hour, b->marginal[p].column);
        AS_WRITTEN
        for (int i = 0; a != 0 && i < k; i++) b->rho[i] += a * response(b, i)[p];
    }
    b->rho[k] = -1;
    AS_WRITTEN
    for (int i = 0; i <= k; i++) response(b, i)[k] = b->rho[i];
    b->dual[k] = 0;
    b->watched[row_number(b, q)] = HUGE_MW;
    return k;
}

/* Sets `rho` to how the variable in place p moves with each binding row. */
static void find_rho(Basis *b, int p) {
    AS_WRITTEN
    for (int i = 0; i < b->size; i++) b->rho[i] = response(b, i)[p];
}

/* Puts the column `entries`, by binding row, in place p, for which `rho` has been found. */
static void exchange(Basis *b, int p) {
    int k = b->size;
    double *w = b->weights;
    ZERO(w, k);
    for (int i = 0; i < k; i++)
        if (b->entries[i] != 0) add_scaled(w, b->entries[i], response(b, i), k);
    double scale = 1 / w[p];
    drop_dust(w, k);
    for (int i = 0; i < k; i++) {
        if (b->rho[i] != 0) add_scaled(response(b, i), -b->rho[i] * scale, w, k);
        response(b, i)[p] = b->rho[i] * scale;
    }
    b->priced = 0;
}

static void enter_variable(Basis *b, int p, int t, int j) {
    for (int i = 0; i < b->size; i++) b->entries[i] = entry(&b->lp, &b->binding[i], t, j);
    exchange(b, p);
    int v = t * b->lp.columns + j;
    b->marginal[p] = (Marginal){t, j};
    b->is_marginal[v] = 1;
    b->freedom[v] = 0;
}

static inline void watch(Basis *b, const Binding *q) {
    b->watched[row_number(b, q)] = b->lp.limit[row_number(b, q)];
    b->lp.changed[q->hour] = 1;
}

/* Binding row i stops binding, and place p goes with it. */
static void release_row(Basis *b, int p, int i) {
    ZERO(b->entries, b->size);
    b->entries[i] = -1;
    exchange(b, p);
    watch(b, &b->binding[i]);
    int k = --b->size;
    if (i != k) COPY(response(b, i), response(b, k), k + 1);
    for (int row = 0; row < k; row++) response(b, row)[p] = response(b, row)[k];
    b->marginal[p] = b->marginal[k];
    b->binding[i] = b->binding[k];
    b->dual[i] = b->dual[k];
}

static void empty_basis(Basis *b) {
    for (int p = 0; p < b->size; p++) {
        b->is_marginal[b->marginal[p].hour * b->lp.columns + b->marginal[p].column] = 0;
        watch(b, &b->binding[p]);
    }
    b->size = b->priced = b->pivots_since_inverse = 0;
}

/* Inverts the basis afresh, as the network now is. Rows and variables that no longer pair up are dropped. */
static void invert(Basis *b, Marginal *spare, Binding *spare_rows) {
    Program *lp = &b->lp;
    int rows = b->size, left = 0;
    for (int p = 0; p < rows; p++) {
        Marginal m = b->marginal[p];
        if (lp->upper[m.hour * lp->columns + m.column] > 0) spare[left++] = m;
        spare_rows[p] = b->binding[p];
    }
    empty_basis(b);
    for (int i = 0; i < rows; i++) {
        Binding q = spare_rows[i];
        if (q.row >= lp->tying + lp->net.rows || lp->limit[row_number(b, &q)] >= HUGE_MW) continue;
        int p = add_row(b, q.hour, q.row, q.side), best = -1;
        /* Well above the smallest pivot: dropping a pair only costs a pivot later. */
        double largest = 1e-6 * drop_dust(b->rho, b->size);
        combine(b, b->rho, &b->sum);
        for (int c = 0; c < left; c++) {
            double size = ABS(sum_for(lp, &b->sum, spare[c].hour, spare[c].column));
            if (size > largest) {
                largest = size;
                best = c;
            }
        }
        if (best < 0) {
            watch(b, &b->binding[--b->size]);
            continue;
        }
        enter_variable(b, p, spare[best].hour, spare[best].column);
        spare[best] = spare[--left];
    }
}

/* y = c_B' inverse, for costs by variable, or by column if `stride` is 0. */
static void find_duals(Basis *b, const double *cost, int stride, double *y) {
    for (int p = 0; p < b->size; p++)
        b->entries[p] = cost[b->marginal[p].hour * stride + b->marginal[p].column];
    for (int i = 0; i < b->size; i++) y[i] = dot(b->entries, response(b, i), b->size);
}
