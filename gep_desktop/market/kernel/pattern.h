/* The order in which buses are eliminated, and the edges that this makes. It depends on the wiring alone.
 *
 * Eliminating a bus joins its neighbours to each other (Kron reduction). Taking buses with few neighbours
 * first keeps the edges to about twice the lines. */

typedef struct {
    Arena arena;
    int buses, lines, edges;
    int *from_bus, *to_bus, *line_edge; /* by line */
    int *order, *first_edge;            /* by turn: the bus eliminated, and its edges to later buses */
    int *edge_bus, *edge_later;         /* by edge: its two ends */
    int *joined; /* for each pair of edges of each turn, the edge between their far ends */
} Pattern;

typedef struct {
    int *bus, count, room;
} Neighbours;

static void append(Arena *arena, Neighbours *list, int bus) {
    if (list->count == list->room) {
        int *more = TAKE(arena, int, list->room = 2 * list->room + 6);
        if (!more) return;
        if (list->count) COPY(more, list->bus, list->count);
        list->bus = more;
    }
    list->bus[list->count++] = bus;
}

static int place_of(const int *items, int count, int item) {
    for (int i = 0; i < count; i++)
        if (items[i] == item) return i;
    return -1;
}

static void eliminate(Arena *arena, Neighbours *around, int bus, int *seen_by) {
    const Neighbours *own = &around[bus];
    for (int i = 0; i < own->count && !arena->failed; i++) {
        int near = own->bus[i];
        Neighbours *theirs = &around[near];
        int place = place_of(theirs->bus, theirs->count, bus);
        theirs->bus[place] = theirs->bus[--theirs->count];
        for (int j = 0; j < own->count; j++) seen_by[own->bus[j]] = own->bus[j] == near;
        for (int j = 0; j < theirs->count; j++) seen_by[theirs->bus[j]] = 1;
        for (int j = 0; j < own->count; j++)
            if (!seen_by[own->bus[j]]) append(arena, theirs, own->bus[j]);
    }
}

static int edge_between(const Pattern *p, const int *turn, int a, int b) {
    int first = turn[a] < turn[b] ? a : b, start = p->first_edge[turn[first]];
    return start + place_of(p->edge_later + start, p->first_edge[turn[first] + 1] - start, a + b - first);
}

static void analyse(Pattern *p) {
    Arena *arena = &p->arena;
    Neighbours *around = TAKE(arena, Neighbours, p->buses);
    int *turn = TAKE(arena, int, p->buses), *waiting = TAKE(arena, int, p->buses);
    int *seen_by = TAKE(arena, int, p->buses);
    for (int l = 0; l < p->lines && !arena->failed; l++) {
        int a = p->from_bus[l], b = p->to_bus[l];
        if (place_of(around[a].bus, around[a].count, b) < 0) {
            append(arena, &around[a], b);
            append(arena, &around[b], a);
        }
    }
    p->order = TAKE(arena, int, p->buses);
    p->first_edge = TAKE(arena, int, p->buses + 1);
    if (arena->failed) return;
    for (int n = 0; n < p->buses; n++) waiting[n] = n;
    size_t pairs = 0;
    for (int done = 0, left = p->buses; left;) {
        int fewest = p->buses, kept = 0;
        for (int i = 0; i < left; i++)
            if (around[waiting[i]].count < fewest) fewest = around[waiting[i]].count;
        for (int i = 0; i < left; i++) {
            int bus = waiting[i], count = around[bus].count;
            if (count > fewest) {
                waiting[kept++] = bus;
                continue;
            }
            eliminate(arena, around, bus, seen_by);
            if (arena->failed) return;
            p->order[turn[bus] = done++] = bus;
            p->first_edge[done] = p->edges += count;
            pairs += (size_t)count * (count - 1) / 2;
        }
        left = kept;
    }
    p->edge_bus = TAKE(arena, int, p->edges);
    p->edge_later = TAKE(arena, int, p->edges);
    p->line_edge = TAKE(arena, int, p->lines);
    int *joined = p->joined = TAKE(arena, int, pairs);
    if (arena->failed) return;
    for (int n = 0; n < p->buses; n++) {
        for (int i = 0, e = p->first_edge[turn[n]]; i < around[n].count; i++, e++) {
            p->edge_bus[e] = n;
            p->edge_later[e] = around[n].bus[i];
        }
    }
    for (int t = 0; t < p->buses; t++) {
        for (int e = p->first_edge[t]; e < p->first_edge[t + 1]; e++)
            for (int f = e + 1; f < p->first_edge[t + 1]; f++)
                *joined++ = edge_between(p, turn, p->edge_later[e], p->edge_later[f]);
    }
    for (int l = 0; l < p->lines; l++) p->line_edge[l] = edge_between(p, turn, p->from_bus[l], p->to_bus[l]);
}

EXPORT void gep_free_pattern(Pattern *p) {
    free_all(p->arena);
    release(p);
}

/* NULL if memory runs out. */
EXPORT Pattern *gep_pattern(int buses, int lines, const int *from_bus, const int *to_bus) {
    Pattern *p = allocate_zeroed(1, sizeof(Pattern));
    if (!p) return NULL;
    p->buses = buses;
    p->lines = lines;
    p->from_bus = TAKE(&p->arena, int, lines);
    p->to_bus = TAKE(&p->arena, int, lines);
    if (!p->arena.failed) {
        COPY(p->from_bus, from_bus, lines);
        COPY(p->to_bus, to_bus, lines);
        analyse(p);
    }
    if (!p->arena.failed) return p;
    gep_free_pattern(p);
    return NULL;
}
