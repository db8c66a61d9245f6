package dev.formferry.model.spam;

import java.util.Arrays;

/** One form's model: a byte for each of the {@link Features}, and the score above which a post is held. */
public final class SpamModel {

    final byte[] weights;
    final double threshold;

    SpamModel(byte[] weights, double threshold) {
        this.weights = weights;
        this.threshold = threshold;
    }

    public static SpamModel of(double[] weights, double threshold) {
        double scale = Byte.MAX_VALUE / Arrays.stream(weights).map(Math::abs).reduce(1e-9, Math::max);
        byte[] rounded = new byte[Features.COUNT];
        for (int i = 0; i < rounded.length; i++) {
            rounded[i] = (byte) Math.round(weights[i] * scale);
        }
        return new SpamModel(rounded, threshold * scale);
    }

    public boolean doubts(int[] features) {
        long sum = 0;
        for (int feature : features) {
            sum += weights[feature];
        }
        return features.length > 0 && sum * Features.weightOfEach(features) > threshold;
    }
}
