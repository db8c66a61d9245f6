package dev.formferry.model.spam;

import java.util.Arrays;
import java.util.Base64;
import java.util.Optional;

/** One form's filter: a byte for each of the {@link Features}, and the score above which a post is held. */
public final class SpamModel {

    private final byte[] weights;
    private final double threshold;

    private SpamModel(byte[] weights, double threshold) {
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

    /** Nothing, if it has no model, or is another release's and counts other features. */
    public static Optional<SpamModel> in(StoredFilter filter) {
        return Features.VERSION.equals(filter.features()) && filter.weights() != null && filter.threshold() != null
                ? Optional.of(new SpamModel(Base64.getDecoder().decode(filter.weights()), filter.threshold()))
                : Optional.empty();
    }

    public StoredFilter trainedOn(String marks) {
        return new StoredFilter(marks, Features.VERSION, Base64.getEncoder().encodeToString(weights), threshold);
    }

    public boolean doubts(int[] features) {
        long sum = 0;
        for (int feature : features) {
            sum += weights[feature];
        }
        return features.length > 0 && sum * Features.weightOfEach(features) > threshold;
    }
}
