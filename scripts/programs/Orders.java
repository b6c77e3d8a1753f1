// SPDX-License-Identifier: GPL-2.0
import java.io.BufferedReader;
import java.io.FileReader;
import java.io.IOException;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Random;

/** A program for scripts/bench-programs: a map of orders, with skewed reads and updates. */
final class Orders {
	private record Line(int item, long cents) { }
	private record Order(String name, String note, List<Line> lines) { }

	private static Map<Integer, Order> load() throws IOException {
		Map<Integer, Order> orders = new HashMap<>();

		try (BufferedReader records = new BufferedReader(new FileReader("records"))) {
			for (String text; (text = records.readLine()) != null;) {
				int tab = text.indexOf('\t');
				List<Line> lines = new ArrayList<>();

				for (int i = 0; i < 6; i++)
					lines.add(new Line(orders.size() * 6 + i, text.charAt(tab + i) * 25L));
				orders.put(orders.size(),
					   new Order(text.substring(0, tab), text.substring(tab, tab + 240), lines));
			}
		}
		return orders;
	}

	public static void main(String[] arguments) throws IOException {
		Map<Integer, Order> orders = load();
		Random random = new Random(1);
		long total = 0;

		for (int request = 0; request < 2 * orders.size(); request++) {
			Order order = orders.get((int) (orders.size() * Math.pow(random.nextDouble(), 6)));

			total += order.note().indexOf(';');
			for (Line line : order.lines())
				total += line.cents();
			if (request % 8 == 0)
				order.lines().set(request % 6, new Line(request, total % 10000));
		}
		System.out.println(total);
	}
}
