// Mutable globals, for the reason given in ../signal/constants.ts.
// biome-ignore-all lint/style/useConst: they must be mutable globals

/** The cosines and sines of k/n of a turn. */
export let SIN_1_3 = f32x4.splat(<f32>0.8660254037844386);
export let COS_1_5 = f32x4.splat(<f32>0.30901699437494745);
export let COS_2_5 = f32x4.splat(<f32>-0.8090169943749473);
export let SIN_1_5 = f32x4.splat(<f32>0.9510565162951535);
export let SIN_2_5 = f32x4.splat(<f32>0.5877852522924732);
export let SIN_4_5 = f32x4.splat(<f32>-0.9510565162951535);
export let COS_1_7 = f32x4.splat(<f32>0.6234898018587336);
export let COS_2_7 = f32x4.splat(<f32>-0.22252093395631434);
export let COS_3_7 = f32x4.splat(<f32>-0.900968867902419);
export let SIN_1_7 = f32x4.splat(<f32>0.7818314824680298);
export let SIN_2_7 = f32x4.splat(<f32>0.9749279121818236);
export let SIN_3_7 = f32x4.splat(<f32>0.43388373911755823);
export let SIN_4_7 = f32x4.splat(<f32>-0.43388373911755823);
export let SIN_6_7 = f32x4.splat(<f32>-0.7818314824680298);
