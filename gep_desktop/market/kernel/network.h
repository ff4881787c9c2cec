/* The DC network with some lines out: what a set of bus injections makes of each network row.
 *
 * The *network rows* are the lines' flows, then each island's net injection, which must be zero. Both are
 * linear in the injections p:  flow = b A theta,  where  A' b A theta = p  and one bus of each island has
 * theta = 0.
 *
 * The matrix is factored by Kron reduction. A bus's pivot is the sum of its edges, so with positive
 * susceptances nothing is ever subtracted, and a bus with no edge left is exactly the last of its island. */

/* Flows lose about a digit for each order between the susceptances. Past this ratio a second pass restores
 * them. */
#define REFINE_RATIO 1e4
/* Shift-factor columns are kept while all of them would fit in 64 MB. */
#define MOST_KEPT_FACTORS 8e6

typedef struct {
    double *values;
    int version, wanted;
} Kept;

typedef struct {
    Arena *arena;
    const Pattern *pattern;
    int buses, lines, islands, rows;
    int version, refine, singular;
    double *susceptance;          /* by line; 0 while out */
    double *edge, *inverse_pivot; /* the factors, by edge and by bus */
    int *island;                  /* by bus */
    Kept *row, *column;           /* shift factors, by network row and by bus, worked out on demand */
    double *spare_row;            /* room for the next row's, taken beforehand */
    double *angle, *unit, *flow;  /* scratch */
} Network;

static void open_network(Network *net, Arena *arena, const Pattern *p) {
    int n = p->buses, l = p->lines;
    *net = (Network){
        .arena = arena,
        .pattern = p,
        .buses = n,
        .lines = l,
        .susceptance = TAKE(arena, double, l),
        .edge = TAKE(arena, double, p->edges),
        .inverse_pivot = TAKE(arena, double, n),
        .island = TAKE(arena, int, n),
        .row = TAKE(arena, Kept, l + n),
        .column = TAKE(arena, Kept, n),
        .angle = TAKE(arena, double, n),
        .unit = TAKE(arena, double, n),
        .flow = TAKE(arena, double, l),
    };
}

/* Call after changing `susceptance`. */
static void factor_network(Network *net) {
    const Pattern *p = net->pattern;
    double *edge = net->edge, least = HUGE_MW, most = 0;
    ZERO(edge, p->edges);
    for (int l = 0; l < net->lines; l++) {
        double b = net->susceptance[l];
        edge[p->line_edge[l]] += b;
        if (b != 0) {
            least = smaller(least, b);
            most = larger(most, b);
        }
    }
    net->refine = most > REFINE_RATIO * least;
    net->singular = 0;
    const int *joined = p->joined;
    for (int t = 0; t < net->buses; t++) {
        int first = p->first_edge[t], end = p->first_edge[t + 1];
        double pivot = 0, size = 0;
        for (int e = first; e < end; e++) {
            pivot += edge[e];
            size += ABS(edge[e]);
        }
        /* Only negative susceptances can cancel. */
        if (ABS(pivot) < 1e-7 * size) {
            net->singular = 1;
            pivot = size;
        }
        double inverse = net->inverse_pivot[p->order[t]] = size > 0 ? 1 / pivot : 0;
        for (int e = first; e < end; e++) {
            edge[e] *= inverse;
            for (int f = e + 1; f < end; f++) edge[*joined++] += edge[e] * edge[f];
        }
    }
    net->islands = 0;
    for (int t = net->buses - 1; t >= 0; t--) {
        int e = p->first_edge[t], end = p->first_edge[t + 1];
        while (e < end && edge[e] == 0) e++;
        net->island[p->order[t]] = e < end ? net->island[p->edge_later[e]] : net->islands++;
    }
    net->rows = net->lines + net->islands;
    net->version++;
}

/* Turns injections by bus into angles, in place. */
static void solve_angles(const Network *net, double *restrict value) {
    const int *bus = net->pattern->edge_bus, *later = net->pattern->edge_later, edges = net->pattern->edges;
    const double *edge = net->edge;
    for (int e = 0; e < edges; e++) value[later[e]] += edge[e] * value[bus[e]];
    for (int n = 0; n < net->buses; n++) value[n] *= net->inverse_pivot[n];
    for (int e = edges - 1; e >= 0; e--) value[bus[e]] += edge[e] * value[later[e]];
}

/* Adds to `rows`, by network row, the effect of `injection`, in MW by bus. */
static void add_flows(Network *net, const double *injection, double *restrict rows) {
    const int *from = net->pattern->from_bus, *to = net->pattern->to_bus;
    double *angle = net->angle, *flow = net->flow;
    COPY(angle, injection, net->buses);
    solve_angles(net, angle);
    if (net->refine) {
        for (int l = 0; l < net->lines; l++)
            rows[l] += flow[l] = net->susceptance[l] * (angle[from[l]] - angle[to[l]]);
        COPY(angle, injection, net->buses);
        for (int l = 0; l < net->lines; l++) {
            angle[from[l]] -= flow[l];
            angle[to[l]] += flow[l];
        }
        solve_angles(net, angle);
    }
    for (int l = 0; l < net->lines; l++) rows[l] += net->susceptance[l] * (angle[from[l]] - angle[to[l]]);
    if (net->islands == 1) {
#pragma clang fp reassociate(on)
        double total = 0;
        for (int n = 0; n < net->buses; n++) total += injection[n];
        rows[net->lines] += total;
    } else {
        for (int n = 0; n < net->buses; n++) rows[net->lines + net->island[n]] += injection[n];
    }
}

/* A weighted sum of the lines' shift factors, by bus. The weights are in `flow`, by line. */
static void sum_line_factors(Network *net, double *restrict sum) {
    const int *from = net->pattern->from_bus, *to = net->pattern->to_bus;
    ZERO(sum, net->buses);
    for (int pass = 0; pass <= net->refine; pass++) {
        ZERO(net->angle, net->buses);
        for (int l = 0; l < net->lines; l++) {
            double missing = net->flow[l] - (pass ? sum[from[l]] - sum[to[l]] : 0);
            if (missing == 0) continue;
            net->angle[from[l]] += net->susceptance[l] * missing;
            net->angle[to[l]] -= net->susceptance[l] * missing;
        }
        solve_angles(net, net->angle);
        add_scaled(sum, 1, net->angle, net->buses);
    }
}

/* One network row's shift factors by bus, then a zero for the bus that stands for none. */
static const double *factors_of_row(Network *net, int r) {
    Kept *kept = &net->row[r];
    if (kept->version == net->version) return kept->values;
    if (!kept->values) {
        kept->values = net->spare_row;
        net->spare_row = NULL;
    }
    kept->version = net->version;
    if (r >= net->lines) {
        for (int n = 0; n < net->buses; n++) kept->values[n] = net->island[n] == r - net->lines;
    } else {
        ZERO(net->flow, net->lines);
        net->flow[r] = 1;
        sum_line_factors(net, kept->values);
    }
    return kept->values;
}

/* One bus's shift factors by network row. NULL until they have been wanted often enough to pay for a solve.
 */
static const double *factors_of_bus(Network *net, int bus) {
    Kept *kept = &net->column[bus];
    if (kept->version == net->version) return kept->values;
    if (kept->version != -net->version) {
        kept->version = -net->version;
        kept->wanted = 0;
    }
    if (++kept->wanted < 4 || (double)net->buses * net->lines > MOST_KEPT_FACTORS) return NULL;
    if (!kept->values && !(kept->values = TAKE(net->arena, double, net->lines + net->buses))) return NULL;
    kept->version = net->version;
    ZERO(kept->values, net->rows);
    net->unit[bus] = 1;
    add_flows(net, net->unit, kept->values);
    net->unit[bus] = 0;
    return kept->values;
}
