// Keeps HermiT alive for `cargo xtask fuzz-owl`: java -cp HermiT.jar Driver.java MILLISECONDS
//
// It reads two lines, each an ontology in functional syntax: the axioms, and the points, each of which has its number as
// an annotation. It prints a line with 1 for each point that follows and 0 for each other one, or else `? WHY`.

import java.io.BufferedReader;
import java.io.InputStreamReader;
import java.util.concurrent.*;
import java.util.concurrent.atomic.AtomicReference;
import org.coode.owlapi.functionalparser.OWLFunctionalSyntaxOWLParser;
import org.semanticweb.HermiT.Configuration;
import org.semanticweb.HermiT.Reasoner;
import org.semanticweb.owlapi.apibinding.OWLManager;
import org.semanticweb.owlapi.io.StringDocumentSource;
import org.semanticweb.owlapi.model.*;

public class Driver {
    static final OWLOntologyManager MANAGER = OWLManager.createOWLOntologyManager();

    public static void main(String[] arguments) throws Exception {
        long limit = Long.parseLong(arguments[0]);
        BufferedReader input = new BufferedReader(new InputStreamReader(System.in));
        ExecutorService worker = Executors.newSingleThreadExecutor();
        // The first ontology also waits for the classes to load.
        for (long extra = 10_000; ; extra = 0) {
            String axioms = input.readLine(), points = input.readLine();
            if (points == null) System.exit(0);
            AtomicReference<Reasoner> running = new AtomicReference<>();
            Future<String> answer = worker.submit(() -> answer(axioms, points, running));
            try {
                System.out.println(answer.get(limit + extra, TimeUnit.MILLISECONDS));
            } catch (TimeoutException slow) {
                // Not every loop of HermiT can be interrupted. Then this process ends, and the caller starts another.
                for (int tries = 0; !answer.isDone(); tries++) {
                    if (tries == 100) System.exit(1);
                    if (running.get() != null) running.get().interrupt();
                    Thread.sleep(20);
                }
                System.out.println("? too slow");
            } catch (ExecutionException failure) {
                System.out.println("? " + failure.getCause().toString().replaceAll("\\s+", " "));
            }
        }
    }

    static String answer(String axioms, String points, AtomicReference<Reasoner> running) throws Exception {
        OWLOntology questions = parse(points);
        char[] bits = new char[questions.getAxiomCount()];
        Reasoner reasoner = new Reasoner(new Configuration(), parse(axioms));
        running.set(reasoner);
        boolean consistent = reasoner.isConsistent();
        for (OWLAxiom point : questions.getAxioms()) {
            OWLLiteral number = (OWLLiteral) point.getAnnotations().iterator().next().getValue();
            boolean follows = !consistent || reasoner.isEntailed(point.getAxiomWithoutAnnotations());
            bits[Integer.parseInt(number.getLiteral())] = follows ? '1' : '0';
        }
        return new String(bits);
    }

    static OWLOntology parse(String text) throws Exception {
        OWLOntology ontology = OWLManager.createOWLOntologyManager(MANAGER.getOWLDataFactory()).createOntology();
        new OWLFunctionalSyntaxOWLParser().parse(new StringDocumentSource(text), ontology);
        return ontology;
    }
}
