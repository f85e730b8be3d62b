package dev.nudge.benchmarks;

import dev.nudge.bandit.catalogue.Catalogue;
import dev.nudge.tables.CatalogueFile;
import java.io.BufferedWriter;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.SplittableRandom;
import java.util.function.Supplier;

/** Generated catalogues with two features. They go through a file, as a user's would. */
final class Catalogues {
    private static final int CLUSTERS = 30;

    private Catalogues() {}

    /** @param seconds how long it took to read the file and build the index */
    record Loaded(Catalogue catalogue, double seconds) {}

    static Loaded even(int items, long seed) {
        SplittableRandom random = new SplittableRandom(seed);
        return load(items, () -> new double[] {random.nextDouble(), random.nextDouble()});
    }

    /** Clusters of unequal size, most of them at low values, as cheap and light products are. */
    static Loaded clustered(int items, long seed) {
        SplittableRandom random = new SplittableRandom(seed);
        double[] centres = random.doubles(2 * CLUSTERS).map(u -> u * u).toArray();
        return load(items, () -> {
            int cluster = (int) (CLUSTERS * Math.pow(random.nextDouble(), 2));
            return new double[] {
                Math.abs(centres[2 * cluster] + 0.05 * random.nextGaussian()),
                Math.abs(centres[2 * cluster + 1] + 0.05 * random.nextGaussian())
            };
        });
    }

    private static Loaded load(int items, Supplier<double[]> features) {
        try {
            Path file = Files.createTempFile("catalogue", ".csv");
            try {
                try (BufferedWriter out = Files.newBufferedWriter(file)) {
                    out.write("sku,price,weight\n");
                    for (int i = 0; i < items; i++) {
                        double[] item = features.get();
                        out.write("sku-" + i + "," + Math.round(item[0] * 1e5) / 100.0 + "," + Math.round(item[1] * 1e5)
                                + "\n");
                    }
                }
                long start = System.nanoTime();
                Catalogue catalogue = CatalogueFile.read(file, "sku", List.of("price", "weight"));
                return new Loaded(catalogue, (double) (System.nanoTime() - start) / 1e9);
            } finally {
                Files.delete(file);
            }
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }
}
