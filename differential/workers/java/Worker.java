// A whole adapter, for Java's CertPathBuilder:
//   dervish conformance --out out --peer 'java=java -cp /usr/share/java/gson.jar Worker.java'
import com.google.gson.*;
import java.io.*;
import java.net.URI;
import java.security.GeneralSecurityException;
import java.security.cert.*;
import java.util.*;

public class Worker {
  record Answer(String verdict, String reason, String words) {}

  interface Parser<T> {
    T parse(InputStream der) throws GeneralSecurityException;
  }

  static List<String> strings(JsonObject request, String key) {
    return List.of(new Gson().fromJson(request.get(key), String[].class));
  }

  // Leaves out what the library refuses, and notes its words.
  static <T> List<T> parse(List<String> objects, Parser<T> parser, List<String> refusals) {
    var parsed = new ArrayList<T>();
    for (var base64 : objects) {
      var der = new ByteArrayInputStream(Base64.getDecoder().decode(base64));
      try {
        var object = parser.parse(der);
        // The factory reads one object, and leaves it to its caller to notice what follows.
        if (der.available() == 0) parsed.add(object);
        else refusals.add("bytes are left over");
      } catch (GeneralSecurityException e) {
        refusals.add(e.toString());
      }
    }
    return parsed;
  }

  static boolean isStapled(JsonObject request) {
    return request.has("ocsp_responses") && !request.get("revocation").getAsString().equals("off");
  }

  static void build(JsonObject request, X509Certificate target, List<X509Certificate> anchors, List<Object> pool)
      throws GeneralSecurityException {
    var trusted = new LinkedHashSet<TrustAnchor>();
    for (var each : anchors) trusted.add(new TrustAnchor(each, null));
    var selector = new X509CertSelector();
    selector.setCertificate(target);
    var inputs = new PKIXBuilderParameters(trusted, selector);
    inputs.addCertStore(CertStore.getInstance("Collection", new CollectionCertStoreParameters(pool)));
    inputs.setDate(new Date(1000 * request.get("time").getAsLong()));
    inputs.setRevocationEnabled(request.get("revocation").getAsString().equals("chain"));
    if (!request.get("max_depth").isJsonNull())
      inputs.setMaxPathLength((int) Math.min(request.get("max_depth").getAsDouble(), Integer.MAX_VALUE));
    else inputs.setMaxPathLength(-1);
    inputs.setInitialPolicies(new HashSet<>(strings(request, "initial_policy_set")));
    inputs.setExplicitPolicyRequired(request.get("initial_explicit_policy").getAsBoolean());
    inputs.setPolicyMappingInhibited(request.get("initial_policy_mapping_inhibit").getAsBoolean());
    inputs.setAnyPolicyInhibited(request.get("initial_any_policy_inhibit").getAsBoolean());
    var builder = CertPathBuilder.getInstance("PKIX");
    if (isStapled(request)) {
      var checker = (PKIXRevocationChecker) builder.getRevocationChecker();
      checker.setOptions(EnumSet.of(PKIXRevocationChecker.Option.ONLY_END_ENTITY, PKIXRevocationChecker.Option.NO_FALLBACK));
      checker.setOcspResponses(Map.of(target, Base64.getDecoder().decode(strings(request, "ocsp_responses").get(0))));
      // No URL has this scheme, so whatever a certificate names, nothing can be fetched.
      checker.setOcspResponder(URI.create("none:none"));
      inputs.addCertPathChecker(checker);
    }
    builder.build(inputs);
  }

  // The library documents only checked exceptions.
  static Answer answer(JsonObject request, CertificateFactory x509) {
    try {
      return judge(request, x509);
    } catch (RuntimeException | StackOverflowError e) {
      var place = Arrays.stream(e.getStackTrace()).map(StackTraceElement::getClassName)
          .filter(name -> name.contains("security")).findFirst().orElse("an unknown place");
      return new Answer("error", "", e.getClass().getSimpleName() + " in " + place + ": " + e.getMessage());
    }
  }

  static Answer judge(JsonObject request, CertificateFactory x509) {
    var revocation = request.get("revocation").getAsString();
    if (isStapled(request) && strings(request, "ocsp_responses").size() + strings(request, "crls").size() > 1)
      return new Answer("unsupported", "", "it takes one OCSP response, for the target, and no CRLs beside it");
    if (revocation.equals("leaf") && !isStapled(request)) return new Answer("unsupported", "", "CRLs for the leaf alone");
    Parser<X509Certificate> certificate = der -> (X509Certificate) x509.generateCertificate(der);
    var refusals = new ArrayList<String>();
    var target = parse(List.of(request.get("target").getAsString()), certificate, refusals);
    if (target.isEmpty()) return new Answer("reject", "malformed", refusals.get(0));
    if (isStapled(request) && target.get(0).getBasicConstraints() >= 0)
      return new Answer("unsupported", "", "ONLY_END_ENTITY passes over a target that is a CA");
    var anchors = parse(strings(request, "anchors"), certificate, refusals);
    var pool = new ArrayList<Object>(target);
    pool.addAll(parse(strings(request, "intermediates"), certificate, refusals));
    if (revocation.equals("chain")) pool.addAll(parse(strings(request, "crls"), x509::generateCRL, refusals));
    try {
      build(request, target.get(0), anchors, pool);
    } catch (GeneralSecurityException e) {
      // The builder does not say why it found no path, and a guess would mislead.
      if (refusals.isEmpty()) return new Answer("reject", "other", e.toString());
      return new Answer("reject", anchors.isEmpty() ? "malformed" : "other", refusals.get(0) + "; then " + e);
    }
    if (refusals.isEmpty()) return new Answer("accept", "", "");
    return new Answer("unsupported", "",
        "the library refuses an object, and accepts the path without it: " + refusals.get(0));
  }

  public static void main(String[] arguments) throws IOException, CertificateException {
    // The library looks up a host that it takes for an IP address. This keeps that off the network.
    System.setProperty("jdk.net.hosts.file", "/dev/null");
    var gson = new Gson();
    var output = new PrintStream(System.out, true, "UTF-8");
    output.println(gson.toJson(Map.of("protocol", 1, "version", "Java " + Runtime.version(),
        "supports", List.of("crls", "crls-required", "policies", "max-depth", "ocsp", "ocsp-required"),
        "settings", Map.of("entry", "CertPathBuilder, PKIX", "time", "setDate",
            "RevocationEnabled", "off unless the case asks for it, because it has no CRLs otherwise",
            "ocsp", "setOcspResponses with ONLY_END_ENTITY and NO_FALLBACK, because the case gives the one source",
            "trailing_bytes", "refused by the worker, because the factory leaves them to its caller",
            "jdk.net.hosts.file", "empty, because it would look up some hosts of certificates",
            "MaxPathLength", "none unless the case gives one, because the default of 5 is the caller's limit"))));
    var x509 = CertificateFactory.getInstance("X.509");
    var input = new BufferedReader(new InputStreamReader(System.in, "UTF-8"));
    for (String line; (line = input.readLine()) != null; ) {
      var request = gson.fromJson(line, JsonObject.class);
      var answer = answer(request, x509);
      output.println(gson.toJson(Map.of("id", request.get("id"), "verdict", answer.verdict(),
          "reason", answer.reason(), "native", answer.words())));
    }
  }
}
