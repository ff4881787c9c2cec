/* What one unit of a resource would earn in a market whose prices it takes as given.
 *
 * By LP duality this is the slope of the system's cost in the resource's capacity, built or not. */

typedef struct {
    Keyed *keys;
    double *low, *high, *power, *table;
} RentScratch;

static inline double weather_at(const Inputs *in, int row, int profile) {
    return in->weather[(size_t)row * in->profiles + profile];
}

static double energy_limit_h(const Inputs *in, int r, int first_row, int hours) {
    double sum = 0;
    for (int t = 0; t < hours; t++) sum += weather_at(in, first_row + t, in->energy_profile[r]);
    return sum;
}

/* For a MW. `price` has a value every `stride`. With an energy limit, the best hours are filled first. */
static double unit_rent(const Inputs *in, int r, int first_row, int hours, const double *price, int stride,
                        Keyed *keys) {
    int count = 0, first = in->first_step[r], steps = in->first_step[r + 1] - first;
    double rent = 0;
    for (int t = 0; t < hours; t++) {
        for (int s = 0; s < steps; s++) {
            double margin = price[t * stride] - in->step_cost[first + s];
            if (margin > 0) keys[count++] = (Keyed){-margin, t * steps + s};
        }
    }
    double left = in->energy_profile[r] < 0 ? HUGE_MW : energy_limit_h(in, r, first_row, hours);
    if (in->energy_profile[r] >= 0) sort_by_key(keys, count);
    for (int c = 0; c < count; c++) {
        double mw = in->step_share[first + keys[c].item % steps] *
                    weather_at(in, first_row + keys[c].item / steps, in->profile[r]);
        mw = smaller(mw, left);
        left -= mw;
        rent -= keys[c].key * mw;
    }
    return rent;
}

/* For a MW, leaving aside any energy profile, which can only lower it. With v the worth of a stored MWh, the
 * dual is
 *
 *     min over v of  sum_t f_t(v_t) + Energy x sum_t max(0, v_t+1 - v_t),  round the day,
 *     f_t(v) = Power_t x max(0, price_t - cost - v, efficiency x v - price_t).
 *
 * Both terms are integrals over a level w of the set of hours with v_t > w. The best set for each w is a
 * two-state shortest path round the day, and it changes only at the 2 T kinks of the f_t. */
static double store_rent(const Inputs *in, int r, int first_row, int hours, const double *price, int stride,
                         RentScratch *w) {
    double efficiency = in->efficiency[r], cost = in->step_cost[in->first_step[r]], rise = in->duration_h[r];
    int kinks = 2 * hours;
    double *level = w->table, *restrict off_off = level + kinks, *restrict off_on = off_off + kinks;
    double *restrict on_off = off_on + kinks, *restrict on_on = on_off + kinks;
    for (int t = 0; t < hours; t++) {
        double low = price[t * stride] - cost, high = price[t * stride] / efficiency;
        if (low > high) low = high = (2 * price[t * stride] - cost) / (1 + efficiency);
        w->power[t] = weather_at(in, first_row + t, in->profile[r]);
        w->keys[2 * t] = (Keyed){w->low[t] = low, 0};
        w->keys[2 * t + 1] = (Keyed){w->high[t] = high, 0};
    }
    sort_by_key(w->keys, kinks);
    for (int i = 0; i < kinks; i++) {
        level[i] = w->keys[i].key;
        off_off[i] = on_on[i] = 0;
        off_on[i] = on_off[i] = HUGE_MW;
    }
    double rent = 0;
    for (int t = 0; t < hours; t++) {
        double low = w->low[t], high = w->high[t], power = w->power[t];
        rent += power * larger(0, price[t * stride] - cost - level[0]);
        /* Four paths for each level: whether the hour before the day is in the set, and whether this one is.
         */
        for (int i = 0; i < kinks; i++) {
            double slope = level[i] < low ? -power : level[i] >= high ? efficiency * power : 0;
            double a = off_off[i], b = off_on[i], c = on_off[i], d = on_on[i];
            off_off[i] = smaller(a, b);
            off_on[i] = smaller(a + rise, b) + slope;
            on_off[i] = smaller(c, d);
            on_on[i] = smaller(c + rise, d) + slope;
        }
    }
    for (int i = 0; i + 1 < kinks; i++) rent += (level[i + 1] - level[i]) * smaller(off_off[i], on_on[i]);
    return larger(rent, 0);
}
