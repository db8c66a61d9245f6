package dev.formferry.launcher.support;

import java.io.IOException;
import java.nio.file.Path;
import org.apache.catalina.connector.Connector;
import org.springframework.beans.factory.config.BeanPostProcessor;

/** Adobe's S3Mock, as a process. */
public final class S3Mock implements AutoCloseable {
    private final Process process;

    public S3Mock(Path folder, int port) throws IOException {
        process = new ProcessBuilder(
                        Role.JAVA,
                        "-XX:TieredStopAtLevel=1",
                        "-Djava.io.tmpdir=" + folder,
                        "-Dloader.path=target/test-classes",
                        "-cp",
                        "target/dependency/s3mock-exec.jar",
                        "org.springframework.boot.loader.launch.PropertiesLauncher",
                        "--http.port=" + port,
                        "--server.port=0",
                        "--server.address=127.0.0.1",
                        "--spring.main.sources=" + Loopback.class.getName())
                .redirectErrorStream(true)
                .redirectOutput(folder.resolve("s3mock.log").toFile())
                .start();
        Stack.soon().until(() -> FreePorts.listens(port) || !process.isAlive());
    }

    @Override
    public void close() {
        process.destroyForcibly().onExit().join();
    }

    /** S3Mock has no setting for the address of its plain HTTP port. */
    public static final class Loopback implements BeanPostProcessor {
        @Override
        public Object postProcessAfterInitialization(Object bean, String name) {
            if (bean instanceof Connector connector) {
                connector.setProperty("address", "127.0.0.1");
            }
            return bean;
        }
    }
}
