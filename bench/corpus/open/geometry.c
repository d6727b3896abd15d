#include "plain.h"

void transformPoints(float *out, int64_t out_length, float *points, int64_t points_length, float *m, int64_t m_length) {
  for (int64_t i = 0; i < points_length; i += 4) {
    float x = points[i];
    float y = points[i + 1];
    float z = points[i + 2];
    float w = points[i + 3];
    for (int64_t row = 0; row < 4; row++) {
      out[i + row] = m[row] * x + m[4 + row] * y + m[8 + row] * z + m[12 + row] * w;
    }
  }
}

void boundingBox(float *box, int64_t box_length, float *points, int64_t points_length) {
  float left = points[0];
  float right = left;
  float low = points[1];
  float high = low;
  for (int64_t i = 2; i < points_length; i += 2) {
    left = min_f32(left, points[i]);
    right = max_f32(right, points[i]);
    low = min_f32(low, points[i + 1]);
    high = max_f32(high, points[i + 1]);
  }
  box[0] = left;
  box[1] = low;
  box[2] = right;
  box[3] = high;
}

double polygonArea(double *x, int64_t x_length, double *y, int64_t y_length) {
  double twice = 0;
  for (int64_t i = 0; i < x_length; i++) {
    int64_t next = (i + 1) % x_length;
    twice += x[i] * y[next] - x[next] * y[i];
  }
  return twice / 2;
}

bool insidePolygon(float *x, int64_t x_length, float *y, int64_t y_length, float px, float py) {
  bool inside = false;
  for (int64_t i = 0, j = x_length - 1; i < x_length; j = i++) {
    if ((y[i] > py) != (y[j] > py) && px < ((x[j] - x[i]) * (py - y[i])) / (y[j] - y[i]) + x[i]) inside = !inside;
  }
  return inside;
}

int64_t nearestPoint(float *x, int64_t x_length, float *y, int64_t y_length, float px, float py) {
  int64_t nearest = -1;
  float least = 1e30f;
  for (int64_t i = 0; i < x_length; i++) {
    float dx = x[i] - px;
    float dy = y[i] - py;
    float squared = dx * dx + dy * dy;
    if (squared < least) {
      least = squared;
      nearest = i;
    }
  }
  return nearest;
}

void hitSpheres(float *depth, int64_t depth_length, float *x, int64_t x_length, float *y, int64_t y_length,
                float radius) {
  for (int64_t i = 0; i < x_length; i++) {
    float inside = radius * radius - x[i] * x[i] - y[i] * y[i];
    depth[i] = inside > 0 ? 5 - sqrtf(inside) : -1;
  }
}

void overlappingBoxes(uint8_t *hits, int64_t hits_length, float *boxes, int64_t boxes_length, float reach) {
  for (int64_t i = 0; i < hits_length; i++) {
    hits[i] = boxes[4 * i] < reach && boxes[4 * i + 1] < reach && boxes[4 * i + 2] > -reach &&
        boxes[4 * i + 3] > -reach ? 1 : 0;
  }
}

void bounceParticles(float *next, int64_t next_length, float *next_speed, int64_t next_speed_length,
                     float *position, int64_t position_length, float *speed, int64_t speed_length, float step) {
  for (int64_t i = 0; i < position_length; i++) {
    float at = position[i] + speed[i] * step;
    float moving = speed[i];
    if (at < 0) {
      at = -at;
      moving = -moving * 0.9f;
    }
    next[i] = at;
    next_speed[i] = moving;
  }
}

static uint32_t spread_bits(uint32_t value) {
  uint32_t bits = (value | (value << 8)) & 0x00ff00ff;
  bits = (bits | (bits << 4)) & 0x0f0f0f0f;
  bits = (bits | (bits << 2)) & 0x33333333;
  return (bits | (bits << 1)) & 0x55555555;
}

void interleaveCoordinates(uint32_t *out, int64_t out_length, uint16_t *x, int64_t x_length,
                           uint16_t *y, int64_t y_length) {
  for (int64_t i = 0; i < x_length; i++) out[i] = spread_bits(x[i]) | (spread_bits(y[i]) << 1);
}

void fillTriangle(uint32_t *image, int64_t image_length, int64_t n, uint32_t colour) {
  int32_t size = (int32_t)n;
  for (int32_t y = 0; y < size; y++) {
    for (int32_t x = 0; x < size; x++) {
      int32_t first = 3 * x - y;
      int32_t second = 4 * y - x;
      int32_t third = 3 * size - 2 * x - 3 * y;
      if ((first | second | third) >= 0) image[y * size + x] = colour;
    }
  }
}
