package dev.formferry.ingest.web;

import jakarta.servlet.FilterChain;
import jakarta.servlet.ServletException;
import jakarta.servlet.http.HttpFilter;
import jakarta.servlet.http.HttpServletRequest;
import jakarta.servlet.http.HttpServletRequestWrapper;
import jakarta.servlet.http.HttpServletResponse;
import java.io.IOException;
import org.springframework.stereotype.Component;
import org.springframework.util.StringUtils;

/** Keeps Spring from stumbling over how a request is spelled. */
@Component
class RequestNormalizer extends HttpFilter {
    @Override
    protected void doFilter(HttpServletRequest request, HttpServletResponse response, FilterChain chain)
            throws IOException, ServletException {
        HttpServletRequest normalized = new HttpServletRequestWrapper(request) {
            /** Sites put addresses together by hand, so a doubled or a trailing slash leads to the same route. */
            @Override
            public String getRequestURI() {
                String uri = super.getRequestURI();
                return uri.endsWith("/") || uri.contains("//") || uri.contains("/.")
                        ? StringUtils.cleanPath(uri.replaceAll("/+", "/")).replaceFirst("(?<=.)/$", "")
                        : uri;
            }

            /**
             * Spring decodes the path with this charset, and fails on an unknown one. Our readers find the body's charset
             * themselves.
             */
            @Override
            public String getCharacterEncoding() {
                return "UTF-8";
            }
        };
        chain.doFilter(normalized, response);
    }
}
