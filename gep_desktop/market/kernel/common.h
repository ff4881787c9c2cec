/* Memory that is freed all at once, and loops that the compiler turns into vector instructions.
 *
 * The kernel uses no C library. Building Windows' would add minutes to the first set-up, so memory comes from
 * Python's allocator and the few other routines are here. */

#include <stddef.h>

#ifdef _WIN32
#define EXPORT __declspec(dllexport)
int _DllMainCRTStartup(void *module, unsigned reason, void *reserved) { return 1; }
int DllMainCRTStartup(void *module, unsigned reason, void *reserved) { return 1; }
#else
#define EXPORT __attribute__((visibility("default")))
#endif

/* The kernel is compiled on the promise that it meets no infinity, so this stands for one. */
#define HUGE_MW 1e30
#define ABS(a) __builtin_fabs(a)

typedef char Stretch __attribute__((vector_size(32), aligned(1), may_alias));

/* The compiler also calls these two of its own accord. */
__attribute__((no_builtin, used)) void *memset(void *to, int byte, size_t bytes) {
    char *at = to;
    if (bytes < 32) {
        for (size_t i = 0; i < bytes; i++) at[i] = (char)byte;
        return to;
    }
    Stretch filled = (Stretch){0} + (char)byte;
    for (size_t i = 0; i < bytes - 32; i += 32) *(Stretch *)(at + i) = filled;
    *(Stretch *)(at + bytes - 32) = filled;
    return to;
}

__attribute__((no_builtin, used)) void *memcpy(void *restrict to, const void *restrict from, size_t bytes) {
    char *at = to;
    const char *source = from;
    if (bytes < 32) {
        for (size_t i = 0; i < bytes; i++) at[i] = source[i];
        return to;
    }
    for (size_t i = 0; i < bytes - 32; i += 32) *(Stretch *)(at + i) = *(const Stretch *)(source + i);
    *(Stretch *)(at + bytes - 32) = *(const Stretch *)(source + bytes - 32);
    return to;
}

#define ZERO(array, count) __builtin_memset(array, 0, sizeof(*(array)) * (size_t)(count))
#define COPY(to, from, count) __builtin_memcpy(to, from, sizeof(*(to)) * (size_t)(count))

static void *(*allocate_zeroed)(size_t count, size_t bytes);
static void (*release)(void *memory);

/* Call first, with the like of calloc and free. */
EXPORT void gep_use_allocator(void *(*allocate)(size_t, size_t), void (*free)(void *)) {
    allocate_zeroed = allocate;
    release = free;
}

typedef struct Block {
    struct Block *next;
    double aligned;
} Block;

/* Whoever takes from it checks `failed` before using what was taken. */
typedef struct {
    Block *last;
    int failed;
} Arena;

static void *take_zeroed(Arena *arena, size_t bytes) {
    Block *block = allocate_zeroed(1, sizeof(Block) + bytes);
    arena->failed |= !block;
    if (!block) return NULL;
    block->next = arena->last;
    arena->last = block;
    return block + 1;
}
#define TAKE(arena, type, count) ((type *)take_zeroed(arena, sizeof(type) * (size_t)(count)))

static void free_all(Arena arena) {
    for (Block *block = arena.last, *next; block; block = next) {
        next = block->next;
        release(block);
    }
}

static inline double larger(double a, double b) { return a > b ? a : b; }
static inline double smaller(double a, double b) { return a < b ? a : b; }

/* The vectors here are short, so loops go four at a time and are not unrolled. */
typedef double Four __attribute__((vector_size(32), aligned(8), may_alias));
#define FOUR(address) (*(Four *)(address))
#define AS_WRITTEN _Pragma("clang loop vectorize(disable) unroll(disable)")
#define LARGER(a, b) __builtin_elementwise_maxnum(a, b)
#define LARGEST(four) larger(larger((four)[0], (four)[1]), larger((four)[2], (four)[3]))

static inline void add_scaled(double *restrict to, double factor, const double *restrict from, int count) {
    int i = 0;
    AS_WRITTEN
    for (; i + 4 <= count; i += 4) FOUR(to + i) += factor * FOUR(from + i);
    AS_WRITTEN
    for (; i < count; i++) to[i] += factor * from[i];
}

/* Adds several vectors in one pass, each times its factor. */
static inline void add_several(double *restrict to, const double *factors, const double *const *from,
                               int terms, int count) {
    int i = 0;
    AS_WRITTEN
    for (; i + 16 <= count; i += 16) {
        Four a = FOUR(to + i), b = FOUR(to + i + 4), c = FOUR(to + i + 8), d = FOUR(to + i + 12);
        AS_WRITTEN
        for (int k = 0; k < terms; k++) {
            a += factors[k] * FOUR(from[k] + i);
            b += factors[k] * FOUR(from[k] + i + 4);
            c += factors[k] * FOUR(from[k] + i + 8);
            d += factors[k] * FOUR(from[k] + i + 12);
        }
        FOUR(to + i) = a;
        FOUR(to + i + 4) = b;
        FOUR(to + i + 8) = c;
        FOUR(to + i + 12) = d;
    }
    for (int k = 0; k < terms && i < count; k++) add_scaled(to + i, factors[k], from[k] + i, count - i);
}

static inline double dot(const double *restrict a, const double *restrict b, int count) {
    Four sums = {0};
    int i = 0;
    AS_WRITTEN
    for (; i + 4 <= count; i += 4) sums += FOUR(a + i) * FOUR(b + i);
    double sum = (sums[0] + sums[1]) + (sums[2] + sums[3]);
    AS_WRITTEN
    for (; i < count; i++) sum += a[i] * b[i];
    return sum;
}

/* The most by which a value's size passes its limit. */
static inline double largest_excess(const double *value, const double *limit, int count) {
    Four most = {-HUGE_MW, -HUGE_MW, -HUGE_MW, -HUGE_MW};
    int i = 0;
    AS_WRITTEN
    for (; i + 4 <= count; i += 4)
        most = LARGER(most, __builtin_elementwise_abs(FOUR(value + i)) - FOUR(limit + i));
    double largest = LARGEST(most);
    AS_WRITTEN
    for (; i < count; i++) largest = larger(largest, ABS(value[i]) - limit[i]);
    return largest;
}

/* A number and what it belongs to, for sorting. */
typedef struct {
    double key;
    int item;
} Keyed;

static inline void sift_down(Keyed *heap, int count, int place) {
    Keyed moving = heap[place];
    for (int child; (child = 2 * place + 1) < count; place = child) {
        child += child + 1 < count && heap[child + 1].key > heap[child].key;
        if (heap[child].key <= moving.key) break;
        heap[place] = heap[child];
    }
    heap[place] = moving;
}

/* Rising, by heapsort. */
static void sort_by_key(Keyed *items, int count) {
    for (int place = count / 2 - 1; place >= 0; place--) sift_down(items, count, place);
    while (--count > 0) {
        Keyed highest = items[0];
        items[0] = items[count];
        items[count] = highest;
        sift_down(items, count, 0);
    }
}
