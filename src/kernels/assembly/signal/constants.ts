// V8 rebuilds a vector literal with three instructions at every use, but reads a mutable global with one. A module
// that uses these must export them too, or the optimizer turns them back into literals.
// biome-ignore-all lint/style/useConst: they must be mutable globals

export let QUARTER = f32x4.splat(0.25);
export let HALF = f32x4.splat(0.5);
export let ONE = f32x4.splat(1);
export let SQRT_HALF = f32x4.splat(<f32>Math.SQRT1_2);
export let LN_2 = f32x4.splat(<f32>Math.LN2);
export let LOG2_E = f32x4.splat(<f32>Math.LOG2E);

/** The Taylor series of sin(2πx), by power. */
export let SINE_1 = f32x4.splat(<f32>(2 * Math.PI));
export let SINE_3 = f32x4.splat(-41.341702);
export let SINE_5 = f32x4.splat(81.605249);
export let SINE_7 = f32x4.splat(-76.70586);
export let SINE_9 = f32x4.splat(42.058694);
export let SINE_11 = f32x4.splat(-15.094643);

/** The Taylor series of 2·atanh(x). */
export let ATANH_1 = f32x4.splat(2);
export let ATANH_3 = f32x4.splat(2.0 / 3);
export let ATANH_5 = f32x4.splat(2.0 / 5);
export let ATANH_7 = f32x4.splat(2.0 / 7);

/** The Taylor series of e^x, after 1 + x + x²/2. */
export let EXP_3 = f32x4.splat(1.0 / 6);
export let EXP_4 = f32x4.splat(1.0 / 24);
export let EXP_5 = f32x4.splat(1.0 / 120);
export let EXP_6 = f32x4.splat(1.0 / 720);

/** The multipliers of MurmurHash3's finalizer. */
export let HASH_FIRST = i32x4.splat(0x85ebca6b);
export let HASH_SECOND = i32x4.splat(0xc2b2ae35);
/** The lowest bit, and its weight when 31 bits stand for a fraction. */
export let LOWEST_BIT = i32x4.splat(1);
export let PER_31_BITS = f32x4.splat(1.0 / 2147483648);
