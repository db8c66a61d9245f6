package dev.formferry.console.learning;

import de.bwaldvogel.liblinear.Feature;
import de.bwaldvogel.liblinear.FeatureNode;
import de.bwaldvogel.liblinear.Linear;
import de.bwaldvogel.liblinear.Parameter;
import de.bwaldvogel.liblinear.Problem;
import de.bwaldvogel.liblinear.SolverType;
import dev.formferry.model.spam.Features;
import dev.formferry.model.spam.SpamModel;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.Optional;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/** Logistic regression over a form's marks. The same marks always give the same model. */
final class Trainer {
    /** No model is trained with fewer spam posts, or fewer real posts, than this. */
    static final int FEWEST_MARKS = 20;

    private static final int FOLDS = 5;
    private static final double COST = 10;

    static {
        Linear.disableDebugOutput();
    }

    private Trainer() {}

    /** Each post is given as its {@link Features}. */
    static Optional<SpamModel> train(List<int[]> spam, List<int[]> real) {
        if (Math.min(spam.size(), real.size()) < FEWEST_MARKS) {
            return Optional.empty();
        }
        List<Feature[]> bad = spam.stream().map(Trainer::vector).toList();
        List<Feature[]> good = real.stream().map(Trainer::vector).toList();
        double[] weights = fit(bad, good);
        return Optional.of(SpamModel.of(weights, threshold(bad, good) - weights[Features.COUNT]));
    }

    /**
     * Each real message is scored by a model that has not seen it, and the threshold is the mean of the highest hundredth.
     * Fewer than one in a hundred lie above that, and a single wrong mark moves it little.
     */
    private static double threshold(List<Feature[]> spam, List<Feature[]> real) {
        List<Double> scores = new ArrayList<>();
        for (int fold = 0; fold < FOLDS; fold++) {
            double[] weights = fit(without(fold, spam), without(fold, real));
            for (int i = fold; i < real.size(); i += FOLDS) {
                scores.add(Stream.of(real.get(i))
                        .mapToDouble(feature -> weights[feature.getIndex() - 1] * feature.getValue())
                        .sum());
            }
        }
        double top = scores.stream()
                .sorted(Comparator.reverseOrder())
                .limit((real.size() + 99) / 100)
                .mapToDouble(Double::doubleValue)
                .average()
                .orElseThrow();
        // A few marks say little of the rare real message, so it takes more certainty to hold one.
        return Math.max(top, (double) FEWEST_MARKS / real.size());
    }

    /** The last weight is the bias. */
    private static double[] fit(List<Feature[]> spam, List<Feature[]> real) {
        Problem problem = new Problem();
        problem.x = Stream.concat(spam.stream(), real.stream()).toArray(Feature[][]::new);
        problem.l = problem.x.length;
        problem.y = IntStream.range(0, problem.l)
                .mapToDouble(i -> i < spam.size() ? 1 : -1)
                .toArray();
        problem.n = Features.COUNT + 1;
        problem.bias = 1;
        Parameter parameter = new Parameter(SolverType.L2R_LR, COST, 0.001);
        // Spam and real posts have the same total weight, however many there are of each.
        parameter.setWeights(
                new double[] {problem.l / 2.0 / spam.size(), problem.l / 2.0 / real.size()}, new int[] {1, -1});
        return Linear.train(problem, parameter).getFeatureWeights();
    }

    private static List<Feature[]> without(int fold, List<Feature[]> all) {
        return IntStream.range(0, all.size())
                .filter(i -> i % FOLDS != fold)
                .mapToObj(all::get)
                .toList();
    }

    private static Feature[] vector(int[] features) {
        double value = Features.weightOfEach(features);
        return Stream.concat(
                        Arrays.stream(features).mapToObj(feature -> new FeatureNode(feature + 1, value)),
                        Stream.of(new FeatureNode(Features.COUNT + 1, 1)))
                .toArray(Feature[]::new);
    }
}
