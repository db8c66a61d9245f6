package dev.formferry.storage.files;

import static org.assertj.core.api.Assertions.assertThat;

import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class DiskSpaceTest {
    @ParameterizedTest
    @CsvSource({"64,16", "200,32", "1000,100", "1000000,512"})
    void theFloorSuitsTheDisk(long totalMib, long floorMib) {
        assertThat(new DiskSpace(floorMib << 20, totalMib << 20).isFull()).isTrue();
        assertThat(new DiskSpace((floorMib << 20) + 1, totalMib << 20).isFull()).isFalse();
    }

    @Test
    void aFileSystemThatHidesItsSizeIsNeverFull() {
        assertThat(new DiskSpace(0, 0).isFull()).isFalse();
    }
}
