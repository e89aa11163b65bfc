// One C contestant, chosen when it is compiled: -DPLAIN, -DLIQUID_LMS or -DLIQUID_RLS.
// Reads x and then y as doubles. Prints its best nanoseconds a sample, then its coefficients.
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <time.h>

#ifdef PLAIN
// Normalised LMS with a step of 1.
static void learn(int taps, int length, const double *x, const double *y, double *out) {
  double *restrict line = calloc(length + taps, sizeof *line);
  double *restrict theta = calloc(taps, sizeof *theta);
  for (int k = 0; k < length; k++) line[length - 1 - k] = x[k];
  for (int k = 0; k < length; k++) {
    const double *h = line + length - 1 - k;
    double prediction = 0, energy = 0;
    for (int j = 0; j < taps; j++) prediction += h[j] * theta[j], energy += h[j] * h[j];
    const double gain = (y[k] - prediction) / energy;
    for (int j = 0; j < taps; j++) theta[j] += gain * h[j];
  }
  memcpy(out, theta, taps * sizeof *out);
  free(line);
  free(theta);
}
#else
#include <liquid/liquid.h>
#ifdef LIQUID_LMS
#define FILTER eqlms_rrrf
#define CALL(name) eqlms_rrrf_##name
#define WEIGHTS eqlms_rrrf_copy_coefficients
#else
#define FILTER eqrls_rrrf
#define CALL(name) eqrls_rrrf_##name
#define WEIGHTS eqrls_rrrf_get_weights
#endif
// A bandwidth of 1 is a step of 1 for LMS, and no forgetting for RLS.
static void learn(int taps, int length, const double *x, const double *y, double *out) {
  float *weights = calloc(taps, sizeof *weights), prediction;
  FILTER filter = CALL(create)(weights, taps);
  CALL(set_bw)(filter, 1);
  for (int k = 0; k < length; k++) {
    CALL(push)(filter, x[k]);
    CALL(execute)(filter, &prediction);
    CALL(step)(filter, y[k], prediction);
  }
  WEIGHTS(filter, weights);
  for (int j = 0; j < taps; j++) out[j] = weights[j];
  CALL(destroy)(filter);
  free(weights);
}
#endif

static double now(void) {
  struct timespec time;
  clock_gettime(CLOCK_MONOTONIC, &time);
  return 1e9 * time.tv_sec + time.tv_nsec;
}

int main(int count, char **arguments) {
  if (count != 4) return 2;
  const int taps = atoi(arguments[1]), length = atoi(arguments[2]), runs = atoi(arguments[3]);
  double *data = malloc(2 * length * sizeof *data), *out = malloc(taps * sizeof *out), best = 1e300;
  if (fread(data, sizeof *data, 2 * length, stdin) != 2u * length) return 2;
  for (int run = 0; run < runs; run++) {
    const double started = now();
    learn(taps, length, data, data + length, out);
    const double took = now() - started;
    if (took < best) best = took;
  }
  printf("%g", best / length);
  for (int j = 0; j < taps; j++) printf(" %.17g", out[j]);
  return 0;
}
