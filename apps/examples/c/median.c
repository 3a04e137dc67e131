/*
 * An oracle in C, for `minorant minimize --command`. It finds the geometric median of points in the plane: the place
 * whose distances to them have the least sum. Each distance is one function, and its primal is the unit vector from
 * its point. The recovered primals sum to zero, which proves that the median is optimal.
 *
 *   cc -O2 -o median median.c -lm
 *   minorant minimize --command "./median 0 0 4 0 0 3 5 5"
 */
#define _POSIX_C_SOURCE 200809L
#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

/* Returns the place of the bracket that opens the list with this key. */
static char *list_of(char *request, const char *key) {
  char *found = strstr(request, key);
  if (found == NULL) {
    fprintf(stderr, "The request has no %s.\n", key);
    exit(1);
  }
  return strchr(found, '[');
}

static void answer(double dx, double dy) {
  double distance = hypot(dx, dy);
  double gx = distance > 0 ? dx / distance : 0;
  double gy = distance > 0 ? dy / distance : 0;
  /* 17 digits keep every bit of a double. */
  printf("{\"value\": %.17g, \"subgradient\": [%.17g, %.17g], \"primal\": [%.17g, %.17g]}", distance, gx, gy, gx, gy);
}

int main(int argc, char **argv) {
  if (argc < 3 || argc % 2 == 0) {
    fprintf(stderr, "Usage: median X1 Y1 X2 Y2 ...\n");
    return 2;
  }
  printf("{\"protocolVersion\": 1, \"dimension\": 2, \"functions\": %d}\n", argc / 2);
  fflush(stdout);

  char *request = NULL;
  size_t capacity = 0;
  while (getline(&request, &capacity, stdin) > 0) {
    char *cursor = list_of(request, "\"point\"");
    double x = strtod(cursor + 1, &cursor);
    double y = strtod(cursor + 1, &cursor);
    /* The cursor stands on the bracket or the comma before each index, and the answers get the same marks. */
    for (cursor = list_of(request, "\"functions\""); *cursor != ']';) {
      putchar(*cursor);
      long k = strtol(cursor + 1, &cursor, 10);
      answer(x - atof(argv[2 * k + 1]), y - atof(argv[2 * k + 2]));
    }
    puts("]");
    fflush(stdout);
  }
  free(request);
  return 0;
}
