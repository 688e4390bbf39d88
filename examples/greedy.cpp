// Always append the row that completes the most bandpasses.
// Build it with: g++ -O2 -o greedy greedy.cpp
#include <iostream>
#include <vector>

int main() {
    int rows, cols;
    std::cin >> rows >> cols;
    std::vector<std::vector<int>> matrix(rows, std::vector<int>(cols));
    for (auto& row : matrix)
        for (int& cell : row) std::cin >> cell;

    std::vector<int> unpaired(cols), placed(rows);
    for (int position = 0; position < rows; ++position) {
        int best = -1, most = -1;
        for (int row = 0; row < rows; ++row) {
            int gain = 0;
            for (int c = 0; c < cols; ++c) gain += matrix[row][c] && unpaired[c];
            if (!placed[row] && gain > most) best = row, most = gain;
        }
        placed[best] = 1;
        for (int c = 0; c < cols; ++c) unpaired[c] = matrix[best][c] && !unpaired[c];
        std::cout << best << '\n';
    }
}
